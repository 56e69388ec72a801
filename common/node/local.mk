libcommon_a_SOURCES += \
	common/history.c common/history.h \
	common/node.h \
	common/node/decide.c common/node/decide.h \
	common/node/moves.c common/node/moves.h \
	common/node/node.c \
	common/node/saved.c common/node/saved.h \
	common/node/start.c common/node/start.h

UNIT_TESTS += tests/unit/node_histories.c tests/unit/node_world.c tests/unit/node_world.h
