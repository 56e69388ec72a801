liblab_a_SOURCES += \
	tools/ddfalab/commands/advise.c \
	tools/ddfalab/commands/arguments.c tools/ddfalab/commands/arguments.h \
	tools/ddfalab/commands/commands.h \
	tools/ddfalab/commands/compare.c \
	tools/ddfalab/commands/export.c \
	tools/ddfalab/commands/flags.c tools/ddfalab/commands/flags.h \
	tools/ddfalab/commands/paper.c \
	tools/ddfalab/commands/provenance.c tools/ddfalab/commands/provenance.h \
	tools/ddfalab/commands/replay.c \
	tools/ddfalab/commands/result.c tools/ddfalab/commands/result.h \
	tools/ddfalab/commands/run.c \
	tools/ddfalab/commands/scenario.c tools/ddfalab/commands/scenario.h \
	tools/ddfalab/commands/sim.c

SYSTEM_TESTS += tests/system/lab_cli.sh tests/system/lab_results.sh tests/system/walk_lab.sh
