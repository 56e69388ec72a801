#!/usr/bin/env bash
# CPU time and peak memory of whole `ddfalab sim` commands on large sites.
# packages: time
set -euo pipefail
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"
enter_scratch_folder

# measure SITE [OPTION]...: sets seconds and megabytes. The run must end in a local minimum.
measure() {
    timed ddfalab sim "$@" --reference none || true
    grep -qF ', in a local minimum' out || { cat err out >&2 && exit 1; }
    seconds=$(cpu_s 2) megabytes=$(peak_mb)
}

row() {
    printf '| %s | %s | %s | %s |\n' "$@"
}

measure random:3000
before="3,000 clusters: $seconds s"
measure random:10000
row "\`ddfalab sim random:10000 --reference none\`" "$seconds s" "$before" "2 s"

before="10,000 clusters: $seconds s, $megabytes MB"
measure random:100000
row "the same with 100,000 clusters" "$seconds s, $megabytes MB" "$before" "60 s, 200 MB"

measure random:100000 --set channel.range=20
before_s=$seconds
measure random:1000000 --set channel.range=20
ratio=$(calculate "$seconds / $before_s" %.1f)
row "the same with 1,000,000 and \`channel.range=20\`" "$seconds s, $ratio times the baseline" \
    "100,000 at that range: $before_s s" "60 s, 15 times"
