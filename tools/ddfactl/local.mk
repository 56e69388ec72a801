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
ddfactl_LDADD = libcommon.a $(COMMON_LIBS)
ddfactl_DEPENDENCIES = libcommon.a
