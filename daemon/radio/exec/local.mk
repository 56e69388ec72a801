libdaemon_a_SOURCES += \
	daemon/radio/exec/command.c daemon/radio/exec/command.h \
	daemon/radio/exec/exec.c \
	daemon/radio/exec/frequencies.c daemon/radio/exec/frequencies.h \
	daemon/radio/exec/keeper.c daemon/radio/exec/keeper.h \
	daemon/radio/exec/output.c daemon/radio/exec/output.h \
	daemon/radio/exec/sensor.c daemon/radio/exec/sensor.h \
	daemon/radio/exec/settings.c daemon/radio/exec/settings.h \
	daemon/radio/exec/sweep.c daemon/radio/exec/sweep.h \
	daemon/radio/exec/words.c daemon/radio/exec/words.h

UNIT_TESTS += tests/unit/exec_output.c
SYSTEM_TESTS += tests/system/exec.sh tests/system/exec_networks.sh
