#!/bin/bash
# What a start does to a real radio, what starts the hold, and the window for moves, through the daemon's shell.
# tests/unit/node_histories.c tries the same promises in many more orders.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/await.sh
source "$DDFA_SOURCE/tests/system/await.sh"
need jq cc

allow_faults
mkdir disk
mount -t tmpfs -o size=256k tmpfs disk
export STATE_DIRECTORY=$PWD/disk
state=disk/state.json
# shellcheck disable=SC2016
echo 'echo "$1" >>asked; [ -e later ] || { echo "$1" >band.next; mv band.next band; }' >switch.sh
# Three bands, and an uptime at which the wall clock is trusted.
put a.conf '[cluster]' 'bands = 1-3'
echo 1000 >suspended

run() {
    start a -ca.conf radio.type=exec allocator.hold=21d allocator.scan_interval=50ms allocator.backoff=10ms \
        'exec.scan_command=cat air' 'exec.switch_command=sh switch.sh' 'exec.band_command=cat band' "$@"
}

# afresh SETTING...: a new daemon on a radio that its owner left on the loud band 1.
afresh() {
    stop_all
    rm -f "$state" asked
    touch asked
    put band 1
    put air '1 -40' '2 -90' '3 -70'
    run "$@"
}

asked_for() {
    [[ $(xargs <asked) == "$*" ]] || fail "it asked for \"$(xargs <asked)\" instead of \"$*\""
}

step "the owner's change while the daemon is stopped stands"
afresh
await a '.band == 2 and .owner_band == 1'
stop a
put band 3
run cluster.fallback_band=1
await a '.scans > 10'
status_is a '.band == 3 and .owner_band == 3'
asked_for 2

step "a radio that forgot the move goes back once a scan shows the gain, and starts no hold"
afresh
await a '.band == 2 and .scans > 5'
crash a
cp "$state" before.json
put band 1
put air '1 -60' '2 -60' '3 -90'
run
await a '.scans > 10'
asked_for 2
put air '1 -40' '2 -90' '3 -90'
await a '.band == 2'
scans_pass a 5
put band 1
await a '.switches == 2'
ctl a --json history | input_is '[.moves[].cause] == ["quieter", "outside", "return", "outside", "return"]'
stop a
cmp before.json "$state"

step "a state that could not be written, or that the emulated radio wrote, moves nothing"
afresh
await a '.band == 2'
eventually 20 test -s "$state"
mount -o remount,ro disk
put band 3
await a '.band == 3'
crash a
run
await a '.scans > 10'
stop a
mount -o remount,rw disk
rm "$state"
start a cluster.initial_band=1
ctl a pin 2 >/dev/null
stop a
put air '1 -60' '2 -60' '3 -60.1'
run
await a '.scans > 10 and .band == 3 and (.pinned | not) and any(.warnings[]; contains("another radio"))'
asked_for 2

step "no hold keeps it on a band that is no longer listed"
afresh
await a '.band == 2 and .hold_left_s > 86400'
put a.conf '[cluster]' 'bands = 1, 3'
ctl a reload >/dev/null
await a '.band == 3'
put a.conf '[cluster]' 'bands = 1-3'

step "an announced move outlasts a restart, and starts the hold only when it is made"
touch later
afresh exec.switch_delay=10min
await a '.pending_band == 2 and .hold_left_s == 0'
crash a
run exec.switch_delay=10min
await a '.pending_band == 2 and .scans > 10'
put band 2
await a '.band == 2 and .hold_left_s > 86400 and .switches == 1'
asked_for 2
afresh exec.switch_delay=100ms
await a '.warning_codes == ["switch_failed"]'
rm later
await a '.band == 2'

step "reloads in quick succession stop neither scans nor moves"
afresh "exec.scan_command=sh -c 'sleep 0.2; cat air'"
for _ in {1..600}; do
    kill -HUP "${pid_of[a]}"
    [[ $(<band) == 1 ]] || break
    sleep 0.05
done
asked_for 2

step "a move waits for its window, across midnight, and a pin does not"
export TZ=XXX-5
noon=$((EPOCHSECONDS / 86400 * 86400 + 7 * 3600))
echo $((noon - EPOCHSECONDS - 1000)) >wall_clock_off
afresh allocator.move_window=23:30-01:00 allocator.hold=0s
await a ".reason == \"holding\" and .move_time == $noon + 11.5 * 3600 and (.explanation | contains(\" 23:30\"))"
asked_for ''
ctl a pin 3 >/dev/null
ctl a unpin >/dev/null
await a '.reason == "holding" and .band == 3'
echo $((noon + 12 * 3600 + 600 - EPOCHSECONDS - 1000)) >wall_clock_off
await a '.band == 2 and .move_time == null'

step "and for a clock that can be trusted"
echo $((30 - $(cut -d . -f 1 /proc/uptime))) >suspended
echo $((noon + 12 * 3600 - EPOCHSECONDS - $(<suspended))) >wall_clock_off
afresh allocator.move_window=23:30-01:00
await a '.band == 1 and .move_time == null and (.explanation | contains("not trusted"))'
stop a
