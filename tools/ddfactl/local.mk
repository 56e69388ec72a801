bin_PROGRAMS += ddfactl
ddfactl_SOURCES = \
	tools/ddfactl/connection.c \
	tools/ddfactl/ddfactl.h \
	tools/ddfactl/display.c tools/ddfactl/display.h \
	tools/ddfactl/genkey.c \
	tools/ddfactl/heard.c \
	tools/ddfactl/history.c \
	tools/ddfactl/main.c \
	tools/ddfactl/metrics.c \
	tools/ddfactl/sockets.c tools/ddfactl/sockets.h \
	tools/ddfactl/status.c \
	tools/ddfactl/table.c tools/ddfactl/table.h \
	tools/ddfactl/wait.c \
	tools/ddfactl/watch.c
ddfactl_LDADD = libcommon.a $(HTTP_LIBS) $(COMMON_LIBS)
ddfactl_DEPENDENCIES = libcommon.a
SYSTEM_TESTS += tests/system/history.sh

if WITH_FLEET
ddfactl_SOURCES += \
	tools/ddfactl/fleet/fetch.c tools/ddfactl/fleet/fetch.h \
	tools/ddfactl/fleet/fleet.c \
	tools/ddfactl/fleet/hosts.c tools/ddfactl/fleet/hosts.h \
	tools/ddfactl/fleet/lookup.c tools/ddfactl/fleet/lookup.h \
	tools/ddfactl/fleet/problems.c tools/ddfactl/fleet/problems.h
SYSTEM_TESTS += tests/system/fleet.sh tests/system/walk_fleet.sh
else
ddfactl_SOURCES += tools/ddfactl/fleet/absent.c
endif
EXTRA_DIST += tests/system/tools/fake_hosts.py
