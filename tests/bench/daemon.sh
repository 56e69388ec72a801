#!/usr/bin/env bash
# What one daemon costs: memory and CPU among 100, and CPU, memory and allocations for a million received bursts.
# shellcheck source=tests/system/lib.sh
. "$(dirname "$0")/../system/lib.sh"
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"
FAST=()
bursts=$DDFA_BUILD/tests/bench/bursts

# resident_kb PID...: the largest.
resident_kb() {
    local pid
    for pid; do cat "/proc/$pid/status"; done | awk '/^VmRSS/ && $2 > most { most = $2 } END { print most }'
}

# site COUNT: sets cpu and resident for a daemon in a settled grid. Calm may not slow the scans, which would flatter.
site() {
    local number name before window_s=15
    for ((number = 0; number < $1; number++)); do
        launch "c$number" "cluster.position=$((number % 10)),$((number / 10))" allocator.max_scan_interval=1s
    done
    for name in "${!pid_of[@]}"; do
        ctl "$name" wait --timeout 60s >/dev/null
    done
    before=$(cpu_ns "${pid_of[@]}")
    sleep "$window_s"
    cpu=$(calculate "($(cpu_ns "${pid_of[@]}") - $before) / $1 / $window_s / 1e7" "%.2f %%")
    resident=$(calculate "$(resident_kb "${pid_of[@]}") / 1000" "%.1f MB")
    stop_all
}

site 1
alone=("$resident" "$cpu")
site 100
echo "| one daemon among 100, default timing: resident | $resident | a daemon alone: ${alone[0]} | 4 MB |"
echo "| the same: share of a core | $cpu | a daemon alone: ${alone[1]} | 0.4 % |"

is_counting() {
    "$bursts" send 10
    status_is listener '.bursts.received > 0'
}

listener() {
    start listener multicast.dwell=10min allocator.scan_interval=1ms
    eventually 20 is_counting
}

listener
"$bursts" send 20000
before=("$(cpu_ns "${pid_of[listener]}")" "$(field listener .bursts.received)" "$(resident_kb "${pid_of[listener]}")")
"$bursts" send 1020000
received=$(($(field listener .bursts.received) - before[1]))
daemon_ns=$((($(cpu_ns "${pid_of[listener]}") - before[0]) / received))
grown_kb=$(($(resident_kb "${pid_of[listener]}") - before[2]))
stop_all

"$bursts" bare >passed &
"$bursts" send 1000000
bare_ns=$(cpu_ns $!)
kill $!
wait $!
bare_ns=$((bare_ns / $(cat passed)))
echo "| CPU per received burst | $daemon_ns ns, $(calculate "$daemon_ns / $bare_ns" %.2f) times |" \
    "a bare recvmmsg loop with the tag: $bare_ns ns | 1.5 times |"
echo "| growth over $received bursts | $grown_kb kB | ${before[2]} kB before | none |"

# allocations COUNT: calls to the allocator in a daemon's life, as glibc's libmemusage counts them.
allocations() {
    : >listener.log
    LAUNCH_PREFIX="env LD_PRELOAD=libmemusage.so" launch listener multicast.dwell=10min allocator.scan_interval=1ms
    # Asking the daemon would allocate.
    eventually 20 sh -c 'ss -Huln | grep :47700'
    "$bursts" send "$1"
    stop_all
    sed 's/\x1b\[[0-9;]*m//g' listener.log | awk '/alloc\|/ { sum += $2 } END { print sum }'
}
echo "| allocations in a life of 200,000 bursts | $(allocations 200000) | of 2,000 bursts: $(allocations 2000) | none per burst |"
