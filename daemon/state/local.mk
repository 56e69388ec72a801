libdaemon_a_SOURCES += \
	daemon/state/file.c daemon/state/file.h \
	daemon/state/store.c daemon/state/store.h \
	daemon/state/timestamp.c daemon/state/timestamp.h

UNIT_TESTS += tests/unit/state.c tests/unit/timestamp.c
SYSTEM_TESTS += tests/system/hold.sh tests/system/saved_state.sh
EXTRA_DIST += tests/system/tools/faults.c
