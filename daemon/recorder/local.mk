libdaemon_a_SOURCES += \
	daemon/recorder.h \
	daemon/recorder/disk.c daemon/recorder/disk.h \
	daemon/recorder/recorder.c

SYSTEM_TESTS += tests/system/recording.sh
