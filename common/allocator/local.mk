libcommon_a_SOURCES += \
	common/allocator.h \
	common/allocator/anneal.c \
	common/allocator/argmin.c \
	common/allocator/damping.c \
	common/allocator/estimate.c \
	common/allocator/events.c \
	common/allocator/pace.c \
	common/allocator/rule.c \
	common/allocator/scan.c \
	common/allocator/state.h

UNIT_TESTS += \
	tests/unit/allocator_anneal.c tests/unit/allocator_calm.c tests/unit/allocator_events.c \
	tests/unit/allocator_families.c tests/unit/allocator_readings.h \
	tests/unit/allocator_rule.c tests/unit/allocator_sites.c tests/unit/allocator_support.h
