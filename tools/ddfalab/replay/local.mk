liblab_a_SOURCES += \
	tools/ddfalab/replay/heat_map.c \
	tools/ddfalab/replay/json.c \
	tools/ddfalab/replay/line.c tools/ddfalab/replay/line.h \
	tools/ddfalab/replay/notes.c tools/ddfalab/replay/notes.h \
	tools/ddfalab/replay/output.h \
	tools/ddfalab/replay/plain_scan.c \
	tools/ddfalab/replay/player.c tools/ddfalab/replay/player.h \
	tools/ddfalab/replay/readings.c tools/ddfalab/replay/readings.h \
	tools/ddfalab/replay/replay.c tools/ddfalab/replay/replay.h \
	tools/ddfalab/replay/report.c \
	tools/ddfalab/replay/settings.c tools/ddfalab/replay/settings.h \
	tools/ddfalab/replay/source.c tools/ddfalab/replay/source.h \
	tools/ddfalab/replay/summary.c \
	tools/ddfalab/replay/timeline.c tools/ddfalab/replay/timeline.h

UNIT_TESTS += tests/unit/replay.c
SYSTEM_TESTS += tests/system/replay.sh tests/system/replay_files.sh
TESTBED_TESTS += tests/testbed/replay_report.sh
EXTRA_DIST += tests/system/tools/recording.sh
