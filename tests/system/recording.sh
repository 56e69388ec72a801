#!/bin/bash
# The recorder in the real daemon: what it writes, what it must not, and what it does with a bad disk.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/await.sh
source "$DDFA_SOURCE/tests/system/await.sh"
need jq cc

allow_faults
# shellcheck disable=SC2016
echo 'echo "$2" >band.next; mv band.next band' >switch.sh
put band 1
put air '1 -40' '2 -90' '3 -70'

run() {
    start a radio.type=exec cluster.bands=1-3 allocator.hold=0s allocator.calm=no allocator.scan_interval=10ms \
        allocator.backoff=1ms 'exec.scan_command=cat air' 'exec.switch_command=sh switch.sh PRIVATE-token' \
        'exec.band_command=cat band' "$@"
}

# holds FILE FILTER: every line is JSON, and the filter holds for the list of them.
holds() {
    jq -es "$2" "$1" >/dev/null
}

warned_once() {
    [[ $(grep -c "warning: .*$1" a.log) == 1 ]] || fail "not one warning that $1"
}

step "it is off by default, and a reload turns it on and off"
put a.conf '[daemon]'
mkdir state
STATE_DIRECTORY=$PWD/state run -ca.conf
await a '.band == 2'
[[ -z $(find . -name '*.jsonl*') ]] || fail "it records unasked"
put a.conf '[daemon]' 'record_file = late.jsonl'
ctl a reload >/dev/null
eventually 20 holds late.jsonl '.[0].event == "resume" and .[0].radio.band == 2 and .[-1].event == "scan"'
put a.conf '[daemon]'
ctl a reload >/dev/null
await a ".scans > $(field a .scans) + 3"
eventually 20 holds late.jsonl '.[-1].event == "reload"'
stop a

step "a line for each start, scan, command and move, and nothing that names the owner's network"
put band 1
(umask 077 && ddfactl genkey >PRIVATE.key)
run daemon.record_file=exec.jsonl cluster.name=PRIVATE-name 'daemon.hook_command=true PRIVATE-hook'
start b daemon.record_file=multicast.jsonl cluster.name=PRIVATE-name cluster.position=48.137,11.575 \
    multicast.key_file=PRIVATE.key multicast.group=239.255.48.0
await a '.band == 2'
for command in 'pin 3' unpin sleep wake reload; do
    # shellcheck disable=SC2086
    ctl a $command >/dev/null
done
await b '.scans > 0'
scans=$(field a .scans)
stop_all
holds exec.jsonl "
    (.[0] | .event == \"start\" and .version == 1 and (.seed | test(\"^[0-9]+$\")) and .settings[\"allocator.hold\"] == \"0s\")
    and all(.time - now | fabs < 600) and (map(select(.event == \"scan\")) | length >= $scans)
    and (map(.event) | unique) == [\"answer\", \"move\", \"order\", \"pin\", \"radio\", \"reload\", \"scan\", \"sleep\", \"start\", \"wake\"]
    and map(select(.event == \"move\") | [.from, .to, .cause])[:2] == [[1, 2, \"quieter\"], [2, 3, \"pin\"]]" ||
    fail "the recording is wrong: $(head -c 3000 exec.jsonl)"
holds multicast.jsonl 'any(.event == "scan" and .exact)' || fail "no scan of the multicast radio"
! grep -F -e PRIVATE -e "$(<PRIVATE.key)" -e 239.255 -e '"48.137' -e "$PWD" \
    -e "$(tr -d - </proc/sys/kernel/random/boot_id)" exec.jsonl multicast.jsonl || fail "that is private"

step "kill -9 loses no scan that came before the last, and the next start goes on after a torn line"
run daemon.record_file=killed.jsonl allocator.scan_interval=1h
for scans in 1 2 3; do ctl a scan >/dev/null; done
crash a
holds killed.jsonl 'map(select(.event == "scan")) | length >= 2' || fail "scans were lost"
truncate -s -20 killed.jsonl
run daemon.record_file=killed.jsonl
await a '.scans > 1 and .warnings == []'
stop a
[[ $(grep -c '^{"event":"start"' killed.jsonl) == 2 ]] || fail "the second start is not on a line of its own"

step "it keeps one older file, within the size"
seq -f '%g -70.123' 64 >air
MANY=(cluster.bands=1-64 allocator.scan_interval=1ms allocator.backoff=0s)
run "${MANY[@]}" daemon.record_file=small.jsonl daemon.record_size=100kB
await a '.scans > 80'
stop a
[[ $(echo small.*) == 'small.jsonl small.jsonl.1' ]] || fail "it keeps $(echo small.*)"
(($(cat small.* | wc -c) <= 100000 && $(wc -c <small.jsonl.1) > 40000)) || fail "$(wc -c small.*)"
for file in small.*; do holds "$file" '.[0] | .event == "resume" and .version == 1' || fail "$file cannot be read alone"; done
ddfalab replay --json small.jsonl.1 >replayed.json
json_is replayed.json '.scans > 0 and (.notes | all(test("remembered") | not))'

step "a full disk draws one warning, and the gap is marked"
mkdir disk
mount -t tmpfs -o size=128k tmpfs disk
head -c 100k /dev/zero >disk/ballast
rm a.log
run "${MANY[@]}" daemon.record_file=disk/full.jsonl
await a '.warning_codes == ["record"]'
await a ".scans > $(field a .scans) + 10"
mount -o remount,size=16m disk
await a '.warnings == []'
stop a
warned_once "No space left on device; .*free some space"
holds disk/full.jsonl 'map(select(.event == "gap")) | length == 1 and .[0].lines_lost >= 10' || fail "no gap is marked"

step "a disk that hangs delays neither scans nor the exit"
rm a.log
run "${MANY[@]}" daemon.record_file=slow.jsonl
await a '.scans > 0'
touch hung_writes
await a '.warning_codes == ["record"]'
await a ".scans > $(field a .scans) + 100"
rm hung_writes
await a '.warnings == []'
touch hung_writes
await a ".scans > $(field a .scans) + 2"
stop a
rm hung_writes
warned_once "too slow"
holds slow.jsonl 'any(.event == "gap" and .lines_lost > 0)' || fail "no gap is marked"

step "it spoils no other file, and no other daemon's recording"
cp a.conf before.conf
run daemon.record_file=a.conf
await a '.warnings | any(test("holds something other than a recording"))'
stop a
cmp a.conf before.conf
run daemon.record_file=shared.jsonl
eventually 20 test -s shared.jsonl
start b daemon.record_file=shared.jsonl
await b '.warnings | any(test("another ddfad records there"))'
stop_all
