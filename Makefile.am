# One Makefile for the whole tree. Each part lists its own files in the local.mk beside them.

AM_CPPFLAGS = -D_GNU_SOURCE -include autoconf.h -I$(srcdir) -DSYSCONFDIR='"$(sysconfdir)"' \
	-DSBINDIR='"$(sbindir)"' $(COMMON_CFLAGS) $(EVENT_CFLAGS) $(NL_CFLAGS) $(ZLIB_CFLAGS)
# Without contraction, a seed gives the same figures whether or not the processor has fused multiply-add.
BASE_CFLAGS = -std=c11 -ffp-contract=off -fno-math-errno -fopenmp-simd $(SANITIZER_CFLAGS)
AM_CFLAGS = $(BASE_CFLAGS) -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes \
	-Wformat=2 -Wvla $(WERROR_CFLAGS)
AM_LDFLAGS = -Wl,--as-needed
AR_FLAGS = cr
ARFLAGS = cr

bin_PROGRAMS =
sbin_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
noinst_LIBRARIES = libcommon.a libdaemon.a
libdaemon_a_SOURCES =
liblab_a_SOURCES =
UNIT_TESTS =
SYSTEM_TESTS =
TESTBED_TESTS =
CLEANFILES = $(EXTRA_PROGRAMS)
EXTRA_DIST = CONTRIBUTING.md LICENSE README.md docs quickstart

DAEMON_LINK = libdaemon.a libcommon.a $(EVENT_LIBS) $(NL_LIBS) $(COMMON_LIBS)
LAB_LINK = liblab.a libcommon.a $(CSV_LIBS) $(ZLIB_LIBS) $(COMMON_LIBS)

include common/local.mk
include daemon/local.mk
include tools/ddfactl/local.mk
include tools/ddfalab/local.mk
include man/local.mk
include etc/local.mk
include systemd/local.mk
include recipes/local.mk
include hooks/local.mk
include openwrt/local.mk
include tests/local.mk
