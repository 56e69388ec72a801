liblab_a_SOURCES += \
	tools/ddfalab/compare/compare.c tools/ddfalab/compare/compare.h \
	tools/ddfalab/compare/interferers.c \
	tools/ddfalab/compare/lag.c tools/ddfalab/compare/lag.h \
	tools/ddfalab/compare/mean.c tools/ddfalab/compare/mean.h \
	tools/ddfalab/compare/ranking.c tools/ddfalab/compare/ranking.h \
	tools/ddfalab/compare/rows.c tools/ddfalab/compare/rows.h \
	tools/ddfalab/compare/score_means.h \
	tools/ddfalab/compare/stresses.c \
	tools/ddfalab/compare/variant.c tools/ddfalab/compare/variant.h \
	tools/ddfalab/compare/workload.c tools/ddfalab/compare/workload.h

UNIT_TESTS += tests/unit/compare_measures.c
