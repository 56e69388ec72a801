liblab_a_SOURCES += \
	tools/ddfalab/paper/advise.c tools/ddfalab/paper/advise.h \
	tools/ddfalab/paper/bench.c tools/ddfalab/paper/bench.h \
	tools/ddfalab/paper/decay.c tools/ddfalab/paper/decay.h \
	tools/ddfalab/paper/dynamics.c \
	tools/ddfalab/paper/inquiry.c tools/ddfalab/paper/inquiry.h \
	tools/ddfalab/paper/paper.c tools/ddfalab/paper/paper.h \
	tools/ddfalab/paper/sizes.c \
	tools/ddfalab/paper/theorems.c \
	tools/ddfalab/paper/theory.c tools/ddfalab/paper/theory.h \
	tools/ddfalab/paper/variance.c

if WITH_LAB
SYSTEM_TESTS += tests/system/study.sh
endif
