sbin_PROGRAMS += ddfad
ddfad_SOURCES = daemon/main.c
ddfad_LDADD = $(DAEMON_LINK)
ddfad_DEPENDENCIES = libdaemon.a libcommon.a

libdaemon_a_SOURCES += \
	daemon/advice.c daemon/advice.h \
	daemon/commands.c \
	daemon/control/client.c daemon/control/client.h \
	daemon/control/heard.c daemon/control/heard.h \
	daemon/control/listener.c daemon/control/listener.h \
	daemon/control/request.c daemon/control/request.h \
	daemon/control/server.c daemon/control/server.h \
	daemon/daemon.c daemon/daemon.h \
	daemon/explanation.c daemon/explanation.h \
	daemon/head.c daemon/head.h \
	daemon/loop.c daemon/loop.h \
	daemon/news.c daemon/news.h \
	daemon/once.c daemon/once.h \
	daemon/radio/radio.c daemon/radio/radio.h \
	daemon/radio/registry.c daemon/radio/registry.h \
	daemon/scan.c daemon/scan.h \
	daemon/setup.c daemon/setup.h \
	daemon/status.c daemon/status.h \
	daemon/timer.c daemon/timer.h \
	daemon/warnings.c daemon/warnings.h

include daemon/radio/exec/local.mk
include daemon/radio/multicast/local.mk
include daemon/radio/wifi/local.mk
include daemon/recorder/local.mk
include daemon/service/local.mk
include daemon/state/local.mk
