libdaemon_a_SOURCES += \
	daemon/radio/exec/exec.c \
	daemon/radio/exec/frequencies.c daemon/radio/exec/frequencies.h \
	daemon/radio/exec/output.c daemon/radio/exec/output.h \
	daemon/radio/exec/own_signal.c daemon/radio/exec/own_signal.h \
	daemon/radio/exec/sensor.c daemon/radio/exec/sensor.h \
	daemon/radio/exec/settings.c daemon/radio/exec/settings.h \
	daemon/radio/exec/sweep.c daemon/radio/exec/sweep.h

UNIT_TESTS += tests/unit/exec_output.c tests/unit/exec_sensor.c
SYSTEM_TESTS += tests/system/exec.sh tests/system/exec_advice.sh tests/system/exec_manual.sh \
	tests/system/exec_networks.sh

include daemon/runner/local.mk
