#!/usr/bin/env bash
# CPU time and peak memory of reading large sites, and of refusing those past a limit.
# packages: time
set -euo pipefail
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"
enter_scratch_folder

# measure TEXT FILE: sets seconds and megabytes. Standard error must hold the text.
measure() {
    timed ddfalab sim "$2" --reference none --set channel.range=20 || true
    grep -qF "$1" err || { cat err >&2 && exit 1; }
    seconds=$(cpu_s 2) megabytes=$(peak_mb)
}

# mesh NODES: each has a member that is named after its address.
mesh() {
    awk -v nodes="$1" 'BEGIN {
        for (i = 0; i < nodes; i++)
            printf "{\"name\": \"n%d\", \"x\": %d, \"y\": 0, \"ports\": {\"02:00:%08x\": \"up\"}}\n", i, 10 * i, i
    }' >mesh.json
    measure "$1 clusters" mesh.json
}

# refusal TITLE FILE
refusal() {
    measure 'limit' "$2"
    echo "| refusing $1 | $seconds s, $megabytes MB | | 2 s, 500 MB |"
    rm "$2"
}

mesh 14000
before_s=$seconds before="14,000 nodes: $seconds s, $megabytes MB"
mesh 140000
ratio=$(calculate "$seconds / $before_s" %.1f)
echo "| \`ddfalab sim\` of JSON with 140,000 nodes, each with a member of its own |" \
    "$seconds s, $ratio times the baseline | $before | 15 times |"

awk 'BEGIN { printf "["; for (i = 0; i < 1e7; i++) printf "{},"; print "{}]" }' | gzip >objects.json.gz
refusal "a gzip of ten million empty objects" objects.json.gz
head -c 1100M /dev/zero | gzip -1 >zeros.gz
refusal "a gzip that unpacks to 1.1 GiB" zeros.gz
awk 'BEGIN { print "name,x,y"; for (i = 0; i < 2100000; i++) printf "n%d,%d,0\n", i, i }' >rows.csv
refusal "a table of 2,100,000 rows" rows.csv
