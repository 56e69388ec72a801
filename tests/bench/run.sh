#!/usr/bin/env bash
# Wall time of whole `ddfalab run` commands, from the first daemon's start to the last one's end.
# shellcheck source=tests/system/lib.sh
. "$(dirname "$0")/../system/lib.sh"
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"

# slowest SITE [OPTION]...: of five seeds.
slowest() {
    local seed
    for seed in 1 2 3 4 5; do
        wall_s "$@" --seed "$seed"
    done | sort -n | tail -n 1
}

default_s=$(slowest grid:10x10)
fast_s=$(slowest grid:10x10 --set allocator.scan_interval=100ms --set allocator.backoff=20ms \
    --set multicast.burst_interval=10ms --set multicast.dwell=25ms)
echo "| \`ddfalab run grid:10x10 --reference none\` at fast timing, slowest of 5 | $fast_s s | default timing: $default_s s | 3 s |"

before_s=$(wall_s random:300 --bands 4)
seconds=$(wall_s random:1000 --bands 4)
echo "| \`ddfalab run random:1000 --bands 4 --reference none\` | $seconds s | 300 daemons: $before_s s | 150 s |"
