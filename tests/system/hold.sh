#!/bin/bash
# allocator.hold outlasts restarts, reloads and reboots, whatever the clocks say; and a suspend is no fault.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/await.sh
source "$DDFA_SOURCE/tests/system/await.sh"
need jq cc socat

allow_faults
export STATE_DIRECTORY=$PWD DDFA_BOOT_ID=aa
day=86400
# shellcheck disable=SC2016
echo 'echo "$1" >band' >switch.sh
echo 1 >band
printf '[cluster]\nbands = 1-2\n' >a.conf

# quietest BAND
quietest() {
    printf '%s -80\n%s -40\n' "$1" $((3 - $1)) >air.new
    mv air.new air
}

run() {
    start a -ca.conf radio.type=exec allocator.hold=30d allocator.scan_interval=50ms allocator.backoff=10ms \
        'exec.scan_command=cat air' 'exec.switch_command=sh switch.sh' 'exec.band_command=cat band'
}

# holds_for DAYS
holds_for() {
    await a ".reason == \"holding\" and (.hold_left_s / $day | round) == $1 and .band == 2"
}

# reboot ID UPTIME_S WALL_CLOCK_OFFSET_S
reboot() {
    crash a
    local offset=$(($2 - $(cut -d . -f 1 /proc/uptime)))
    DDFA_BOOT_ID=$1
    echo "$offset" >suspended
    echo $(($3 - offset)) >wall_clock_off
    run
}

step "a radio that is found on a good band writes nothing"
quietest 1
run
await a .settled
reboot bb 5000 $((-50 * 365 * day))
await a .settled
[[ ! -e state.json ]] || fail "the state was written without a move"

step "a move under a wrong clock is dated once the clock is set"
quietest 2
await a '.band == 2'
quietest 1
holds_for 30
echo $((-$(cat suspended))) >wall_clock_off
eventually 20 jq -e ".moved.time - $EPOCHSECONDS | fabs < 100" state.json

step "a reload to other bands, and a restart after the clock has jumped"
printf '[cluster]\nbands = 1-3\n' >a.conf
ctl a reload >/dev/null
holds_for 30
crash a
cp state.json dated.json
echo $((400 * day)) >wall_clock_off
run
holds_for 30
crash a
cp dated.json state.json
echo $((-$(cat suspended))) >wall_clock_off
run

step "a reboot with the clock far behind or far ahead"
reboot cc 30 $((-50 * 365 * day))
holds_for 30
reboot dd 30 $((70 * 365 * day))
holds_for 30

step "time spent switched off counts, once the clock can be believed"
reboot ee 5000 $((20 * day))
holds_for 10
reboot ff 5000 $((31 * day))
await a '.band == 1 and .switches == 1'
stop a

step "after a suspend, scans go on and the watchdog is fed"
socat -u UNIX-RECV:manager.sock OPEN:told,creat,append &
eventually 20 test -S manager.sock
NOTIFY_SOCKET=$PWD/manager.sock WATCHDOG_USEC=150000 start b daemon.state_file=none allocator.scan_interval=1h
echo $((100 * day)) >suspended
: >told
eventually 20 grep -E '(WATCHDOG=1.*){4}' told
exits 0 ctl b scan
! grep progress b.log || fail "the daemon took itself for stuck"
stop b
