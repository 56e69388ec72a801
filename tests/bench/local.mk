EXTRA_PROGRAMS += tests/bench/bursts
tests_bench_bursts_SOURCES = tests/bench/bursts.c
tests_bench_bursts_LDADD = $(DAEMON_LINK)
tests_bench_bursts_DEPENDENCIES = libdaemon.a libcommon.a
BENCHMARKS = tests/bench/run.sh tests/bench/daemon.sh tests/bench/sim.sh
EXTRA_DIST += $(BENCHMARKS) tests/bench/allocator.sh

bench: all tests/bench/bursts
	@printf '%s\n' '| work | measured | baseline from the same run | target |' '| --- | --- | --- | --- |'
	@$(AM_TESTS_ENVIRONMENT) for script in $(BENCHMARKS); do TEST_LIMIT_S=900 bash "$(srcdir)/$$script" || exit; done

bench-allocator: all
	@$(AM_TESTS_ENVIRONMENT) bash $(srcdir)/tests/bench/allocator.sh

.PHONY: bench bench-allocator
