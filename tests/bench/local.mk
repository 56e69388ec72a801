EXTRA_PROGRAMS += tests/bench/bursts
tests_bench_bursts_SOURCES = tests/bench/bursts.c
tests_bench_bursts_LDADD = $(DAEMON_LINK)
tests_bench_bursts_DEPENDENCIES = libdaemon.a libcommon.a
EXTRA_PROGRAMS += tests/bench/readings
tests_bench_readings_SOURCES = tests/bench/readings.c
tests_bench_readings_LDADD = $(DAEMON_LINK)
tests_bench_readings_DEPENDENCIES = libdaemon.a libcommon.a
BENCHMARKS = tests/bench/run.sh tests/bench/cells.sh tests/bench/daemon.sh tests/bench/fleet.sh tests/bench/sim.sh \
	tests/bench/replay.sh tests/bench/sites.sh tests/bench/planning.sh
EXTRA_DIST += $(BENCHMARKS) tests/bench/allocator.sh tests/bench/lib.sh tests/bench/rule.sh \
	tests/bench/wifi.py tests/bench/wifi_play.cc tests/bench/wifi_play.py tests/bench/wifi_sites.py

bench: all tests/bench/bursts
	@printf '%s\n' '| work | measured | baseline from the same run | target |' '| --- | --- | --- | --- |'
	@$(AM_TESTS_ENVIRONMENT) for script in $(BENCHMARKS); do TEST_LIMIT_S=900 bash "$(srcdir)/$$script" || exit; done

bench-allocator: all tests/bench/readings
	@tests/bench/readings && echo
	@$(AM_TESTS_ENVIRONMENT) bash $(srcdir)/tests/bench/rule.sh && echo && bash $(srcdir)/tests/bench/allocator.sh

# Only this needs a C++ compiler and ns-3, so configure looks for neither.
tests/bench/wifi_play: $(srcdir)/tests/bench/wifi_play.cc
	@$(MKDIR_P) tests/bench && rm -rf $@.cache
	c++ -std=c++17 -O2 -Wall -Wextra -o $@ $(srcdir)/tests/bench/wifi_play.cc \
	    -lns3-wifi -lns3-spectrum -lns3-mobility -lns3-propagation -lns3-network -lns3-core || \
	    { echo "first run: ./quickstart packages g++ libns3-dev libgsl-dev libsqlite3-dev" >&2; exit 1; }

bench-wifi: all tests/bench/wifi_play
	@$(AM_TESTS_ENVIRONMENT) python3 -B $(srcdir)/tests/bench/wifi.py tests/bench/wifi_play $(PARTS)

.PHONY: bench bench-allocator bench-wifi
