liblab_a_SOURCES += \
	tools/ddfalab/model/air.c tools/ddfalab/model/air.h \
	tools/ddfalab/model/build.c \
	tools/ddfalab/model/calendar.c tools/ddfalab/model/calendar.h \
	tools/ddfalab/model/cells.c tools/ddfalab/model/cells.h \
	tools/ddfalab/model/churn.c tools/ddfalab/model/churn.h \
	tools/ddfalab/model/field.c tools/ddfalab/model/field.h \
	tools/ddfalab/model/interferer.c tools/ddfalab/model/interferer.h \
	tools/ddfalab/model/model.c tools/ddfalab/model/model.h \
	tools/ddfalab/model/path_loss.c tools/ddfalab/model/path_loss.h \
	tools/ddfalab/model/prefetch.h \
	tools/ddfalab/model/reach.c tools/ddfalab/model/reach.h \
	tools/ddfalab/model/simulate.c \
	tools/ddfalab/model/spread.c tools/ddfalab/model/spread.h \
	tools/ddfalab/model/trace.c tools/ddfalab/model/trace.h \
	tools/ddfalab/model/trial.c tools/ddfalab/model/trial.h

UNIT_TESTS += tests/unit/model_support.h tests/unit/model_air.c tests/unit/model_calendar.c tests/unit/model_field.c \
	tests/unit/model_interferer.c tests/unit/model_simulate.c
