libdaemon_a_SOURCES += \
	daemon/hook.c daemon/hook.h \
	daemon/runner/command.c daemon/runner/command.h \
	daemon/runner/runner.c daemon/runner/runner.h \
	daemon/runner/supervisor.c daemon/runner/supervisor.h \
	daemon/runner/words.c daemon/runner/words.h

UNIT_TESTS += tests/unit/hook.c tests/unit/runner.c
EXTRA_DIST += tests/unit/command_support.h
