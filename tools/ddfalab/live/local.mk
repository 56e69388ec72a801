liblab_a_SOURCES += \
	tools/ddfalab/live/fleet.c tools/ddfalab/live/fleet.h \
	tools/ddfalab/live/host.c tools/ddfalab/live/host.h \
	tools/ddfalab/live/isolation.c tools/ddfalab/live/isolation.h \
	tools/ddfalab/live/launch.c tools/ddfalab/live/launch.h \
	tools/ddfalab/live/map.c tools/ddfalab/live/map.h \
	tools/ddfalab/live/programs.c tools/ddfalab/live/programs.h \
	tools/ddfalab/live/run.c \
	tools/ddfalab/live/tally.c tools/ddfalab/live/tally.h \
	tools/ddfalab/live/timetable.c tools/ddfalab/live/timetable.h \
	tools/ddfalab/live/view.c tools/ddfalab/live/view.h \
	tools/ddfalab/live/watch.c tools/ddfalab/live/watch.h \
	tools/ddfalab/live/workspace.c tools/ddfalab/live/workspace.h

UNIT_TESTS += tests/unit/live.c
SYSTEM_TESTS += tests/system/lab_agreement.sh tests/system/lab_endings.sh tests/system/lab_isolation.sh \
	tests/system/lab_run.sh tests/system/lab_timetable.sh
EXTRA_DIST += tests/system/lab_lib.sh
