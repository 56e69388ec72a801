libcommon_a_SOURCES = \
	common/bands.c common/bands.h \
	common/channel.c common/channel.h \
	common/clock.c common/clock.h \
	common/config.c common/config.h \
	common/config_file.c common/config_file.h \
	common/control.c common/control.h \
	common/display.c common/display.h \
	common/error.c common/error.h \
	common/file.c common/file.h \
	common/json.c common/json.h \
	common/key.c common/key.h \
	common/link_quality.h \
	common/log.c common/log.h \
	common/memory.c common/memory.h \
	common/option_format.c common/option_format.h \
	common/option_value.c common/options.c common/options.h \
	common/rng.h \
	common/scan.c common/scan.h \
	common/text.c common/text.h \
	common/timestamp.c common/timestamp.h \
	common/units.c common/units.h \
	common/wifi/airtime.c common/wifi/airtime.h \
	common/wifi/spectrum.c common/wifi/spectrum.h \
	common/window.c common/window.h

include common/allocator/local.mk
include common/node/local.mk
include common/record/local.mk
