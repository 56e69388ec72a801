liblab_a_SOURCES += \
	tools/ddfalab/output/changes.c tools/ddfalab/output/changes.h \
	tools/ddfalab/output/cluster_config.c tools/ddfalab/output/cluster_config.h \
	tools/ddfalab/output/draw/chart.c tools/ddfalab/output/draw/chart.h \
	tools/ddfalab/output/draw/html.c tools/ddfalab/output/draw/html.h \
	tools/ddfalab/output/draw/markup.c tools/ddfalab/output/draw/markup.h \
	tools/ddfalab/output/draw/palette.h \
	tools/ddfalab/output/export_changes.c tools/ddfalab/output/export_changes.h \
	tools/ddfalab/output/text_stream.h \
	tools/ddfalab/output/file_names.c tools/ddfalab/output/file_names.h \
	tools/ddfalab/output/folder.c tools/ddfalab/output/folder.h \
	tools/ddfalab/output/meter.c tools/ddfalab/output/meter.h \
	tools/ddfalab/output/name_cell.h \
	tools/ddfalab/output/progress.h \
	tools/ddfalab/output/report/advice.c \
	tools/ddfalab/output/report/assets.c \
	tools/ddfalab/output/report/charts.c \
	tools/ddfalab/output/report/page.c tools/ddfalab/output/report/page.h \
	tools/ddfalab/output/report/layout.c tools/ddfalab/output/report/layout.h \
	tools/ddfalab/output/report/maps.c \
	tools/ddfalab/output/report/report.c tools/ddfalab/output/report/report.h \
	tools/ddfalab/output/report/sections.h \
	tools/ddfalab/output/report/tables.c \
	tools/ddfalab/output/result_files.c tools/ddfalab/output/result_files.h \
	tools/ddfalab/output/result_json.c tools/ddfalab/output/result_json.h \
	tools/ddfalab/output/shell.c tools/ddfalab/output/shell.h \
	tools/ddfalab/output/summary.c tools/ddfalab/output/summary.h \
	tools/ddfalab/output/trace_csv.c tools/ddfalab/output/trace_csv.h

if WITH_LAB
TESTBED_TESTS += tests/testbed/report.sh
endif
SYSTEM_TESTS += tests/system/planner.sh
EXTRA_DIST += tests/testbed/browser.py tests/testbed/report.py

SYSTEM_TESTS += tests/system/export.sh
