if WITH_LAB
noinst_LIBRARIES += liblab.a
bin_PROGRAMS += ddfalab
dist_man1_MANS = man/ddfalab.1
endif

ddfalab_SOURCES = tools/ddfalab/main.c
ddfalab_LDADD = $(LAB_LINK)
ddfalab_DEPENDENCIES = liblab.a libcommon.a

include tools/ddfalab/commands/local.mk
include tools/ddfalab/compare/local.mk
include tools/ddfalab/live/local.mk
include tools/ddfalab/model/local.mk
include tools/ddfalab/output/local.mk
include tools/ddfalab/paper/local.mk
include tools/ddfalab/planning/local.mk
include tools/ddfalab/replay/local.mk
include tools/ddfalab/sites/local.mk
