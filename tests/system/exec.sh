#!/bin/bash
# The exec radio through the real daemon, with a radio that is a few files.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

# The scan does whatever the file "behaviour" says.
cat >radio <<'EOF'
#!/bin/sh
case $1 in
scan) . ./behaviour ;;
band) cat band ;;
switch)
    printf '[%s]' "$@" >arguments
    [ -e stuck ] && echo "the radio is busy" >&2 && exit 3
    for band; do :; done
    [ -e deaf ] || { echo "$band" >band.new && mv band.new band; }
    ;;
esac
EOF
# Processes that do their best to stay: one in a session of its own, both deaf to SIGTERM.
cat >linger <<'EOF'
#!/bin/sh
trap '' TERM
setsid sleep 100 &
echo "$! $$" >>lingering
exec sleep 100
EOF
chmod +x radio linger

none_linger() {
    local pid
    for pid in $(<lingering); do
        [[ ! -e /proc/$pid ]] || return
    done
}

RADIO=(radio.type=exec cluster.bands=11-14 allocator.hold=0s allocator.calm=no allocator.scan_interval=1h
    allocator.backoff=0s 'exec.scan_command=./radio scan' "exec.switch_command=./radio switch '\$HOME; x' *")
TOLD='exec.band_command=./radio band'

step "bad configurations are refused with the cure"
exits 1 ddfad --check --set radio.type=exec
says 'exec.scan_command is empty' err
exits 1 ddfad --check --set radio.type=exec --set radio.dry_run=yes --set 'exec.scan_command=scan | sort'
says "sh -c" err
exits 0 ddfad --check --set radio.type=exec --set radio.dry_run=yes --set exec.scan_command=./absent
says "exec.scan_command: cannot run ./absent" err

step "it moves to the quietest band that was measured"
put band 11
put behaviour "echo '11 -60'; echo '12 -90'; echo '13 -70'" 'printenv DDFA_BANDS >bands'
start a "${RADIO[@]}" "$TOLD"
eventually 20 status_is a '.band == 11'
ctl a scan >/dev/null
eventually 20 status_is a '.band == 12'
[[ $(<band) == 12 && $(<arguments) == "[switch][\$HOME; x][*][12]" ]] || fail "the switch got $(<arguments)"
status_is a '[.bands[].interference_dbm] == [-60, -90, -70, null] and .warnings == []'
eventually 20 grep -x '11 12 13 14' bands

step "a bad scan leaves the band as it is, and says why"
# scan_fails BEHAVIOUR REASON: each first prints figures that would call for a move.
scan_fails() {
    put behaviour "echo '12 -40'; echo '13 -90'" "$1"
    exits 1 ctl a scan
    says "$2" err
    status_is a '.band == 12 and .warning_codes == ["scan_failed"]'
}
scan_fails 'echo "no device" >&2; exit 2' 'status 2: no device'
scan_fails 'kill -KILL $$' 'signal 9'
scan_fails 'echo Segmentation fault' 'line 3, "Segmentation fault"'
scan_fails "yes '13 -90'" 'more than 4 MiB'
scan_fails "yes '13 -90'" 'more than 4 MiB'
[[ $(grep -c 'scan_command failed' a.log) == 4 ]] || fail "each of four causes should be logged once"

step "what a good scan leaves running is ended too"
put behaviour "echo '12 -90'" './linger &' 'until [ -s lingering ]; do sleep 0.01; done'
ctl a scan >/dev/null
none_linger || fail "a process outlived the scan"
status_is a '.warnings == []'

step "it follows a change by someone else"
put behaviour "echo '12 -90'; echo '14 -90'"
put band 14
ctl a scan >/dev/null
ctl a --json history >moves
json_is moves '.moves[-1] | .from == 12 and .to == 14 and .cause == "outside"'

step "it leaves a band that is not among its own, however quiet"
put behaviour "echo '14 -60'; echo '26 -100'"
put band 26
ctl a scan >/dev/null
eventually 20 status_is a '.band == 14'
ctl a --json history >moves
json_is moves '.moves[-1] | .from == 26 and .to == 14 and .cause == "unlisted"'

step "a switch that fails, or does nothing, leaves the true band"
touch stuck
exits 1 ctl a pin 13
says 'status 3: the radio is busy' err
mv stuck deaf
exits 1 ctl a pin 12
says 'exec.band_command says 14' err
status_is a '.band == 14 and .warning_codes == ["switch_failed"]'
rm deaf
stop a

step "a scan that hangs is ended, with all that it started"
rm lingering
put behaviour 'exec ./linger'
start b "${RADIO[@]}" cluster.initial_band=13 exec.timeout=1s
eventually 20 status_is b '.band == 13'
[[ $(<band) == 13 ]] || fail "without a band command, the daemon should set the band at start"
exits 1 ctl b scan
says 'did not end within 1 s' err
none_linger || fail "a process outlived the timeout"
stop b

for signal in TERM KILL; do
    step "the daemon answers during a scan, and SIG$signal leaves no process"
    rm lingering
    start c "${RADIO[@]}" "$TOLD" allocator.scan_interval=10ms
    eventually 20 test -s lingering
    status_is c '.band == 13'
    kill -"$signal" "${pid_of[c]}"
    wait "${pid_of[c]}" 2>/dev/null || [[ $signal == KILL ]]
    eventually 20 none_linger
done

step "a command inherits no ignored or blocked signal, and no open file"
put behaviour "echo '13 -90'" 'exec cat /proc/self/status >process'
trap '' HUP USR1
start d "${RADIO[@]}" "$TOLD"
eventually 20 status_is d '.band == 13'
ctl d scan >/dev/null
# Signals 32 and 33 are the C library's own: its posix_spawn leaves them ignored, and it lets nobody change that.
[[ $(grep -cE '^Sig(Ign|Blk):\s0+[01][08]0000000$' process) == 2 ]] || fail "signals: $(grep ^Sig process)"
put behaviour "echo '13 -90'" 'ls -l /proc/$$/fd/ >files'
ctl d scan >/dev/null
! grep -E 'socket:|anon_inode|d\.log' files || fail "the daemon's files reached the command"
stop d

step "a dry run on a sweep only reports"
rm arguments
put sweep '2024-01-01, 10:00:00, 2410000000, 2414000000, 1000000.00, 8, -80, -80, -70, -70' \
    '2024-01-01, 10:00:00, 2406000000, 2410000000, 1000000.00, 8, -90, -90, -90, -90'
start e "${RADIO[@]}" "$TOLD" radio.dry_run=yes cluster.bands=12,13 'exec.scan_command=cat sweep' \
    'exec.frequencies=12: 2406-2410M, 13: 2410-2414M'
eventually 20 status_is e '.band == 13'
ctl e scan >/dev/null
eventually 20 status_is e '.advised_band == 12 and .band == 13'
status_is e '[.bands[].interference_dbm * 100 | round] == [-8398, -6658]'
[[ ! -e arguments ]] || fail "a dry run switched"
stop e
