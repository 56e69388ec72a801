#!/usr/bin/env bash
# The two promises: what each release in tests/released/ offered still works, and what it wrote still opens.
# With the argument "record" it prints offered.txt for the programs on PATH instead.
# shellcheck source=tests/system/site.sh
. "$(dirname "$0")/site.sh"
# shellcheck source=tests/system/tools/offered.sh
. "$DDFA_SOURCE/tests/system/tools/offered.sh"
need jq socat

offered >offered.txt
[[ ${1:-} != record ]] || exec cat offered.txt

# near NAME BAND DBM: the daemon measures that.
near() {
    eventually 30 status_is "$1" ".bands[] | select(.band == $2) | (.interference_dbm // 0) - ($3) | fabs < 0.01"
}

for release in "$DDFA_SOURCE"/tests/released/*/; do
    rm -rf stored
    cp -r "$release" stored
    chmod -R u+w,go-rwx stored

    step "$(basename "$release"): flags, commands, fields, metrics and columns"
    LC_ALL=C comm -23 stored/offered.txt offered.txt >lost
    [[ ! -s lost ]] || fail "no longer offered: $(cat lost)"

    step "a configuration with every key, its key, its link table and a state file"
    for radio in exec wifi multicast; do
        exits 0 ddfad --check -c stored/ddfad.conf --set "radio.type=$radio" --set cluster.bands=1,6,11
    done
    ddfad -c stored/ddfad.conf 2>whole.log &
    pid_of[whole]=$!
    eventually 20 status_is stored/whole '.band == 3 and .pinned and .name == "süd #1" and .policy == "anneal"
        and [.bands[].band] == [1, 2, 3, 6, 11] and .scans > 0'
    stop_all
    cmp "$release/state.json" stored/state.json

    step "an export of positions, whose initial bands, if it has any, win over saved ones, and one of links"
    rm -f a.json b.json
    if grep -q initial_band stored/export/a.conf; then
        echo '{"version": 1, "band": 1, "pin": null}' | tee a.json >b.json
    fi
    for name in a b; do
        start "$name" "-cstored/export/$name.conf" "daemon.state_file=$name.json"
    done
    near a 11 -20
    near b 6 -20
    stop_all
    start a -cstored/export-links/a.conf cluster.initial_band=6
    start b -cstored/export-links/b.conf cluster.initial_band=11
    near a 11 -50
    near b 6 -61
    stop_all

    step "a burst, under that key"
    start listener cluster.bands=1-2 cluster.initial_band=1 cluster.position=3,4 multicast.key_file=stored/ddfa.key \
        multicast.dwell=1s
    ctl listener --json watch --timeout 60s >heard &
    watcher=$!
    replay() {
        base64 -d stored/burst.base64 | socat -u - UDP-DATAGRAM:239.255.77.2:47700,ip-multicast-if=127.0.0.1
        jq -es 'any(.bands[1].interference_dbm // 0 | . + 3.979 | fabs < 0.01)' heard
    }
    eventually 30 replay
    kill "$watcher"
    stop_all
done
