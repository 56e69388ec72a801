#!/bin/bash
# daemon.hook_command through the real daemon.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

cat >hook <<'EOF'
#!/bin/sh
echo "$2 $DDFA_BAND $DDFA_OLD_BAND>$DDFA_NEW_BAND $DDFA_INTERFERENCE_DBM $DDFA_SINR_DB $DDFA_CAPACITY" >>"$1.events"
[ ! -e broken ] || { echo "no members" >&2 && exit 3; }
while [ -e "block-$2" ]; do sleep 0.02; done
echo "$2 $DDFA_BAND" >>"$1.finished"
EOF
chmod +x hook

step "a command line that cannot run is refused"
exits 1 ddfad --check --set 'daemon.hook_command=tell | log'
says 'daemon.hook_command: "|" needs a shell' err
exits 0 ddfad --once --set 'daemon.hook_command=./hook once'
[[ ! -e once.events ]] || fail "--once ran the hook"

step "it hears of the first band and of each scan, with the figures"
start a cluster.initial_band=1 channel.noise_floor=-30dBm 'daemon.hook_command=./hook a' daemon.hook_timeout=60s
eventually 30 grep -x 'scanned 1 > -30.00 30.00 9.967226' a.events
[[ $(head -n 1 a.events) == 'moved 1 >1   ' ]] || fail "the first event is $(head -n 1 a.events)"

step "a move waits for it, while the daemon answers and sends"
touch block-moving
ctl a pin 2 >pin.log 2>&1 &
pin=$!
eventually 30 grep '^moving 1 1>2 ' a.events
start b cluster.initial_band=3
eventually 30 status_is b '.heard == 1 and .bands[0].interference_dbm > -90'
stop b
status_is a '.band == 1'
rm block-moving
wait $pin
eventually 30 grep '^moved 2 1>2 ' a.events

step "one that fails draws a warning, and moves go on"
touch broken
ctl a pin 4 >/dev/null
eventually 30 status_is a '.band == 4 and any(.warnings[]; contains("status 3: no members"))'
rm broken
stop a

step "one that hangs stalls neither scans nor moves"
touch block-{moving,moved,scanned}
start c cluster.initial_band=1 'daemon.hook_command=./hook c' daemon.hook_timeout=500ms
scans_pass c 3
ctl c pin 2 >/dev/null
eventually 30 status_is c '.band == 2 and any(.warnings[]; contains("raise daemon.hook_timeout"))'
eventually 30 grep '^moved 2 1>2 ' c.events
stop c

step "a stop does not drop a move that is yet to be told"
rm block-*
start e cluster.initial_band=1 'daemon.hook_command=./hook e' daemon.hook_timeout=60s
eventually 30 grep '^scanned' e.events
touch block-moved
ctl e pin 2 >/dev/null
kill -TERM "${pid_of[e]}"
eventually 30 grep "stopping on" e.log
rm block-moved
wait "${pid_of[e]}"
says 'moved 2' e.finished

step "a change that someone else makes is told too, and a share of time as that"
put band 11
put readings '11 5' '12 5.5'
# shellcheck disable=SC2016
start d radio.type=exec cluster.bands=11,12 radio.dry_run=yes exec.unit=busy 'exec.scan_command=cat readings' \
    'exec.band_command=cat band' 'daemon.hook_command=sh -c "echo \$0 \$DDFA_BAND \$DDFA_BUSY_PERCENT \$DDFA_CAPACITY >>d.events"'
eventually 30 grep -x 'scanned 11 5.00' d.events
put band 12
eventually 30 grep -x 'moved 12 5.50' d.events
! grep moving d.events || fail "a dry run announced a move"
stop d
