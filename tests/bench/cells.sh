#!/usr/bin/env bash
# With multicast.cells, what a host pays does not grow with the site. HOTSPOTS may name the CSV file of NYC Open Data's
# Wi-Fi hotspots, which adds a row.
[[ -z ${HOTSPOTS:-} ]] || HOTSPOTS=$(realpath "$HOTSPOTS")
# shellcheck source=tests/system/lib.sh
. "$(dirname "$0")/../system/lib.sh"
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"
# shellcheck source=tests/system/lan.sh
. "$DDFA_SOURCE/tests/system/lan.sh"

# mean_of_three SITE [OPTION]...
mean_of_three() {
    local seed
    for seed in 1 2 3; do
        wall_s "$@" --seed "$seed"
    done | awk '{ sum += $1 } END { if (NR != 3) exit 1; printf "%.1f", sum / NR }'
}

demo_s=$(mean_of_three grid:10x10)
cells_s=$(mean_of_three random:1000 --bands 4 --set channel.range=5)
echo "| \`ddfalab run random:1000 --bands 4 --set channel.range=5 --reference none\`, mean of 3 | $cells_s s," \
    "$(calculate "$cells_s / $demo_s" %.1f) times | \`grid:10x10\`: $demo_s s | 3.5 times |"

delivered() {
    awk '/^Udp: [0-9]/ { print $2 }' "/proc/$1/net/snmp"
}

# settled_site COUNT: sets datagrams (a second) and cpu (per cent of a core) for one daemon.
settled_site() {
    local lab daemons before window_s=20
    : >result.json
    ddfalab run "random:$1" --set channel.range=5 --set multicast.cells=yes --set multicast.burst_interval=600ms \
        --set multicast.dwell=1s --set allocator.scan_interval=3s --set allocator.max_scan_interval=3s \
        --reference none --json --keep >result.json 2>lab.log &
    lab=$!
    eventually 400 grep ']}$' result.json
    json_is result.json '.settled and .local_minimum'
    mapfile -t daemons < <(pgrep -x ddfad)
    before=("$(delivered "${daemons[0]}")" "$(cpu_ns "${daemons[@]}")")
    sleep "$window_s"
    datagrams=$(calculate "($(delivered "${daemons[0]}") - ${before[0]}) / $1 / $window_s" %.1f)
    cpu=$(calculate "($(cpu_ns "${daemons[@]}") - ${before[1]}) / $1 / $window_s / 1e7" %.3f)
    kill "$lab"
    wait "$lab" || true
}

settled_site 250
few=("$datagrams" "$cpu")
settled_site 2000
echo "| datagrams delivered to each of 2,000 daemons with cells | $datagrams a second," \
    "$(calculate "$datagrams / ${few[0]}" %.2f) times | each of 250: ${few[0]} | 1.3 times |"
echo "| the same: share of a core | $cpu %, $(calculate "$cpu / ${few[1]}" %.2f) times | each of 250: ${few[1]} % | 1.3 times |"

if [[ ${HOTSPOTS:-} ]]; then
    hotspots_s=$(wall_s "$HOTSPOTS" --set channel.range=200)
    echo "| New York's $(jq '.clusters | length' result.json) hotspots as real daemons, range 200 m | $hotspots_s s |" \
        "\`grid:10x10\`: $demo_s s | 180 s |"
fi

# hosts_heard CELLS: prints whose packets reach the middle one of 50 hosts that stand 10 m apart in a row.
hosts_heard() {
    local number
    for number in {1..50}; do
        start_on "h$number" "multicast.cells=$1" channel.range=25 "cluster.position=$((10 * number + 1)),0" \
            multicast.burst_interval=50ms multicast.dwell=200ms allocator.scan_interval=500ms
    done
    for number in {1..50}; do
        ctl "h$number" wait --timeout 60s >/dev/null
    done
    senders_to h25 1500 | xargs
    stop_all
}

snoop
add_hosts h{1..50}
everyone=$(hosts_heard no | wc -w)
near=$(hosts_heard yes)
# Host 25 is in the cell from 250 to 275 m.
[[ $near == '23 24 26 27 28 29' ]] || fail "packets came from hosts $near"
echo "| hosts whose packets reach one of 50 on a snooping bridge | $(wc -w <<<"$near"), those in the cells around it |" \
    "without cells: $everyone | its neighbourhood |"
