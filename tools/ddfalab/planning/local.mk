liblab_a_SOURCES += \
	tools/ddfalab/planning/assumptions.c tools/ddfalab/planning/assumptions.h \
	tools/ddfalab/planning/baseline.c tools/ddfalab/planning/baseline.h \
	tools/ddfalab/planning/pattern.c tools/ddfalab/planning/pattern.h \
	tools/ddfalab/planning/reference.c tools/ddfalab/planning/reference.h \
	tools/ddfalab/planning/matching.c tools/ddfalab/planning/matching.h \
	tools/ddfalab/planning/primaries.c tools/ddfalab/planning/primaries.h \
	tools/ddfalab/planning/steps.c tools/ddfalab/planning/steps.h \
	tools/ddfalab/planning/today.c tools/ddfalab/planning/today.h \
	tools/ddfalab/planning/search/annealing.c tools/ddfalab/planning/search/annealing.h \
	tools/ddfalab/planning/search/ledger.c tools/ddfalab/planning/search/ledger.h \
	tools/ddfalab/planning/search/exact.c tools/ddfalab/planning/search/exact.h \
	tools/ddfalab/planning/search/problem.c tools/ddfalab/planning/search/problem.h \
	tools/ddfalab/planning/search/tempering.c tools/ddfalab/planning/search/tempering.h

UNIT_TESTS += tests/unit/planning_support.h tests/unit/planning_reference.c tests/unit/planning_today.c
SYSTEM_TESTS += tests/system/planner_advice.sh
