libcommon_a_SOURCES += \
	common/history.c common/history.h \
	common/node.h \
	common/node/decide.c \
	common/node/internal.h \
	common/node/moves.c \
	common/node/node.c \
	common/node/saved.c common/node/saved.h \
	common/node/start.c

UNIT_TESTS += tests/unit/node_histories.c tests/unit/node_sleep.c tests/unit/node_world.c tests/unit/node_world.h
