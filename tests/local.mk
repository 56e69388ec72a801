UNIT_TESTS += tests/unit/config.c tests/unit/config_manual.c tests/unit/leaks.c tests/unit/option_format.c \
	tests/unit/request.c
SYSTEM_TESTS += tests/system/bad_clients.sh tests/system/commands.sh tests/system/once.sh \
	tests/system/pages.sh tests/system/released.sh tests/system/reload.sh tests/system/socket.sh
EXTRA_DIST += tests/system/site.sh tests/system/tools/burst.py tests/system/tools/checksums.py tests/system/tools/hog.py \
	tests/system/tools/links.py tests/system/tools/minimum.py tests/system/tools/offered.sh tests/system/tools/relay.py tests/released

include tests/testbed/wifi.mk
include tests/bench/local.mk

TESTS = $(SYSTEM_TESTS)
TEST_EXTENSIONS = .sh
SH_LOG_COMPILER = bash
# Criterion exits 0 on a leak unless ASan aborts.
AM_TESTS_ENVIRONMENT = \
	export PATH="$(abs_builddir):$(abs_builddir)/tests/system:$$PATH:/usr/sbin:/sbin" \
	DDFA_SOURCE="$(abs_srcdir)" DDFA_BUILD="$(abs_builddir)" DDFA_SANITIZED="$(SANITIZER_CFLAGS)" \
	ASAN_OPTIONS=abort_on_error=1 UBSAN_OPTIONS=print_stacktrace=1;
EXTRA_DIST += $(SYSTEM_TESTS) $(TESTBED_TESTS) tests/system/lib.sh tests/system/manual.sh

if WITH_UNIT_TESTS
check_PROGRAMS += tests/unit/unit
TESTS += tests/unit/unit
endif
tests_unit_unit_SOURCES = $(UNIT_TESTS)
tests_unit_unit_CFLAGS = $(BASE_CFLAGS) -Wall $(CRITERION_CFLAGS)
tests_unit_unit_LDADD = liblab.a $(DAEMON_LINK) $(CSV_LIBS) $(ZLIB_LIBS) $(CRITERION_LIBS)
tests_unit_unit_DEPENDENCIES = liblab.a libdaemon.a libcommon.a

# These need root and large packages: real systemd, containers, Prometheus, Chromium and a VM.
check-testbeds: all
	$(MAKE) $(AM_MAKEFLAGS) check TESTS='$(TESTBED_TESTS)' TEST_SUITE_LOG=testbeds.log

# tests/fuzz/run asks for these, in a build of its own.
EXTRA_DIST += tests/fuzz
CLEANFILES += *.fuzzer
FUZZ_LINK = liblab.a $(DAEMON_LINK) $(CSV_LIBS) $(ZLIB_LIBS) $(LIBS)
%.fuzzer: $(srcdir)/tests/fuzz/%.c liblab.a libdaemon.a libcommon.a
	$(AM_V_CCLD)$(CC) -I. $(AM_CPPFLAGS) $(BASE_CFLAGS) $(CFLAGS) -fsanitize=fuzzer -o $@ $< $(FUZZ_LINK)

print-cppflags:
	@echo $(AM_CPPFLAGS) $(CRITERION_CFLAGS)

.PHONY: check-testbeds print-cppflags
