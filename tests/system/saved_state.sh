#!/bin/bash
# The band and the pin survive restarts, and no fault of the state file stops the daemon.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/await.sh
source "$DDFA_SOURCE/tests/system/await.sh"
need jq cc

mkdir disk
mount -t tmpfs -o size=64k tmpfs disk
export STATE_DIRECTORY=$PWD/disk
state=disk/state.json

works_but_warns() {
    await a ".state == \"active\" and .scans > 0 and any(.warning_codes[]; . == \"$1\")"
    says "$2" a.log
    field a '.warnings[]' >warnings
    says "$2" warnings
}

step "a file of version 1 is read"
cp "$DDFA_SOURCE/tests/released/9428036/state.json" "$state"
start a
await a '.band == 3 and .pinned'

step "a pin survives kill -9 as soon as it is acknowledged"
ctl a pin 4 >/dev/null
crash a
start a
await a '.band == 4 and .pinned and .switches == 0'

step "so do the history, and a band, which is taken without listening first"
ctl a unpin >/dev/null
crash a
touch -d 2001-01-01 "$state"
before=$(stat -c '%i %y' "$state")
start a
await a '.band == 4 and (.pinned | not)'
ctl a --json history >history.json
json_is history.json '[.moves[] | [.cause, .to]] == [["start", 3], ["pin", 4], ["start", 4], ["start", 4]]'

step "nothing is written while nothing changes"
await a '.scans >= 2'
ctl a reload >/dev/null
stop a
[[ $(stat -c '%i %y' "$state") == "$before" ]] || fail "the state file was rewritten"

step "a band or a pin that is no longer allowed"
for pin in null 9; do
    echo "{\"version\": 1, \"band\": 9, \"pin\": $pin}" >"$state"
    start a
    works_but_warns band_not_allowed "9, is no longer allowed"
    stop a
    json_is "$state" '.band <= 4 and .pin == null'
done

step "a damaged file and a newer one are kept"
printf '{"version": 1, "ba\0\0\0' | tee original >"$state"
start a
works_but_warns state "state.json is damaged"
stop a
cmp original "$state.damaged"
json_is "$state" '.band >= 1'
echo '{"version": 2, "radios": []}' | tee original >"$state"
start a
works_but_warns state "from a newer ddfad"
ctl a pin 1 >/dev/null
cmp original "$state.v2"
stop a

step "a full disk spares the old file, and the new one is written once there is room"
start a
exits 1 cp /dev/zero disk/filler
exits 1 ctl a pin 2 && says "a restart would undo it" err
works_but_warns state "No space left on device"
json_is "$state" '.pin == 1'
rm disk/filler
await a 'all(.warning_codes[]; . != "state")'
json_is "$state" '.pin == 2'
stop a

step "an unpin is saved while the radio is not ready"
start a radio.type=exec exec.scan_command=false exec.switch_command=false exec.band_command=false
status_is a '.pinned and .explanation == "waits for the radio"'
ctl a unpin >/dev/null
crash a
json_is "$state" '.band == 2 and .pin == null'

step "a band or pin from another part of the spectrum is not applied"
echo '{"version": 1, "band": 1, "pin": 1, "ghz": 6}' >"$state"
start a cluster.bands=1-2 'allocator.bias=1: 3dB'
works_but_warns band_not_allowed "another part of the spectrum"
status_is a '.band == 2 and (.pinned | not)'
stop a

step "the fallback band yields to a saved one, and the initial band does not"
for case in fallback_band=3:2 initial_band=4:4; do
    start a "cluster.${case%:*}"
    await a ".band == ${case#*:}"
    stop a
done
rm "$state"
start a cluster.fallback_band=3
await a '.band == 3'
stop a

step "slow flash delays the reply, but neither bursts nor scans"
allow_faults
start a
await a '.band == 3'
touch slow_flash
ctl a pin 1 >/dev/null &
pinning=$!
await a '.band == 1'
sent=$(field a .bursts.sent)
scans_pass a 2
status_is a ".bursts.sent > $sent + 5"
kill -0 "$pinning" || fail "the pin was confirmed before it was saved"
rm slow_flash
wait "$pinning"
crash a
json_is "$state" '.pin == 1'
