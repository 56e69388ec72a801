libdaemon_a_SOURCES += \
	daemon/state/file.c daemon/state/file.h \
	daemon/state/store.c daemon/state/store.h

UNIT_TESTS += tests/unit/released.c tests/unit/state.c tests/unit/timestamp.c tests/unit/window.c
SYSTEM_TESTS += tests/system/hold.sh tests/system/restarts.sh tests/system/saved_state.sh
EXTRA_DIST += tests/system/tools/faults.c
