liblab_a_SOURCES += \
	tools/ddfalab/sites/columns.c tools/ddfalab/sites/columns.h \
	tools/ddfalab/sites/values.c tools/ddfalab/sites/values.h \
	tools/ddfalab/sites/fields.c tools/ddfalab/sites/fields.h \
	tools/ddfalab/sites/networks.c tools/ddfalab/sites/networks.h \
	tools/ddfalab/sites/review.c tools/ddfalab/sites/review.h \
	tools/ddfalab/sites/tuning.c tools/ddfalab/sites/tuning.h \
	tools/ddfalab/sites/gdal.c tools/ddfalab/sites/gdal.h \
	tools/ddfalab/sites/generate.c tools/ddfalab/sites/generate.h \
	tools/ddfalab/sites/json_items.c tools/ddfalab/sites/json_items.h \
	tools/ddfalab/sites/graph.c tools/ddfalab/sites/graph.h \
	tools/ddfalab/sites/headings.c tools/ddfalab/sites/headings.h \
	tools/ddfalab/sites/json_table.c tools/ddfalab/sites/json_table.h \
	tools/ddfalab/sites/header.c tools/ddfalab/sites/header.h \
	tools/ddfalab/sites/links.c tools/ddfalab/sites/links.h \
	tools/ddfalab/sites/numbers.c tools/ddfalab/sites/numbers.h \
	tools/ddfalab/sites/positions.c tools/ddfalab/sites/positions.h \
	tools/ddfalab/sites/projection.c tools/ddfalab/sites/projection.h \
	tools/ddfalab/sites/reader.c tools/ddfalab/sites/reader.h \
	tools/ddfalab/sites/sheet.c tools/ddfalab/sites/sheet.h \
	tools/ddfalab/sites/site.c tools/ddfalab/sites/site.h \
	tools/ddfalab/sites/table.c tools/ddfalab/sites/table.h \
	tools/ddfalab/sites/unpack.c tools/ddfalab/sites/unpack.h

liblab_a_SOURCES += common/wifi/address.h

UNIT_TESTS += tests/unit/sites_support.h tests/unit/sites_generate.c tests/unit/sites_geography.c \
	tests/unit/sites_exports.c tests/unit/sites_links.c tests/unit/sites_positions.c tests/unit/sites_radios.c
SYSTEM_TESTS += tests/system/site_files.sh
