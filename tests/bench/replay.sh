#!/usr/bin/env bash
# CPU time and peak memory of replaying a million scans, with a report. The recordings are piped in, to spare the disk.
# packages: time
set -euo pipefail
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"
# shellcheck source=tests/system/tools/recording.sh
. "$DDFA_SOURCE/tests/system/tools/recording.sh"
enter_scratch_folder

# measure SCANS BANDS UNIT COST
measure() {
    recording "$1" 300 "${@:2}" | timed ddfalab replay - --json --report page.html
    jq -e ".scans == $1 and (.moves | length > 0)" out >/dev/null || { cat err >&2 && exit 1; }
    echo "$(cpu_s 1) s, $(peak_mb) MB"
}

# row TITLE BANDS UNIT COST
row() {
    local few many
    few=$(measure 100000 "${@:2}")
    many=$(measure 1000000 "${@:2}")
    echo "| \`ddfalab replay\` of a million scans of $1 | $many | 100,000 scans: $few | 10 s, 100 MB |"
}

row "16 bands" "$(seq -s, 11 26)" power 'dbm(-90 + 6 * noise() + (band * 7 + int(hour / 24)) % 30)'
row "25 Wi-Fi channels" "$(seq -s, 36 4 132)" airtime '1 + noise() + (band * 7 + int(hour / 24)) % 30 / 10'
