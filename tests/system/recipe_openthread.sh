#!/bin/bash
# The OpenThread recipe, against a stand-in for ot-ctl.
# shellcheck source=tests/system/recipe_lib.sh
source "$(dirname "$0")/recipe_lib.sh"
# shellcheck source=tests/system/manual.sh
source "$(dirname "$0")/manual.sh"
mkdir bin
ln -s "$DDFA_SOURCE/tests/system/tools/ot-ctl" bin
PATH=$PWD/bin:$RECIPES:$PATH
KEY=00112233445566778899aabbccddeeff

air() {
    put air "$@"
}

# answers COMMAND LINE...: from now on, this is the only unusual reply.
answers() {
    rm -f reply.*
    put "reply.$1" "${@:2}"
}

# A terminal shows these lines only for a moment.
without_progress() {
    grep -v '^ddfad: scan [0-9]* of'
}

advises_and_moves openthread

step "a move is announced once, through restarts too, and starts no hold if it never happens"
: >asked
air 11=-40 25=-94
MOVING=(--config=openthread.conf radio.dry_run=no daemon.state_file=state.json)
start a "${MOVING[@]}"
eventually 60 status_is a '.pending_band == 25'
ctl a status >shown
announcement=$(blocks docs/thread-zigbee.md console 'Keep watching' | grep -o 'has announced.*another')
says "$announcement" shown
crash a
start a "${MOVING[@]}"
eventually 30 status_is a '.band == 11 and .pending_band == 25'
for _ in 1 2 3 4; do ctl a scan >/dev/null; done
stop a
start a "${MOVING[@]}" exec.switch_delay=100ms allocator.scan_interval=1h
eventually 30 status_is a '.band == 11 and .pending_band == null and .warning_codes == ["switch_failed"]'
# All that is left is the wait of one scan interval before the next try.
status_is a '.switches == 0 and .hold_left_s <= 3600'
stop a
[[ $(<asked) == 25 ]] || fail "it asked for: $(<asked)"
start a "${MOVING[@]}"
eventually 60 status_is a '.pending_band == 25'
stop a

step "the manual shows what it prints"
air 11=-58 15=-71 20=-52 25=-88
# shellcheck disable=SC2016
put bin/sudo '#!/bin/bash' 'exec "${@//\/usr\/share\/ddfa\/recipes/.}"'
chmod +x bin/sudo
prints_as_shown docs/thread-zigbee.md 'Ask for advice' without_progress

step "sleeping devices get five minutes, or what the owner says"
says 'Delay: 300000' draft
openthread --delay 900 switch 20
says 'Delay: 900000' draft
refuses 'from 30' openthread --delay 5 switch 20
refuses 'give 11 to 26' openthread switch 27

step "a channel without a reading is left out"
air 11=-59 15=127
[[ $(DDFA_BAND=12 openthread scan 11 15) == $'11 -59\n12 -50' ]] || fail "it printed $(openthread scan 11 15)"
[[ $(openthread scan | wc -l) == 15 ]] || fail "it printed $(openthread scan)"

step "only a whole table counts"
mapfile -t table < <(ot-ctl scan energy 100 | tr -d '\r')
answers 'scan energy 100' "${table[@]:0:5}" 'Dataset update complete: OK' "${table[@]:5}"
[[ $(openthread scan | wc -l) == 15 ]] || fail "news of a finished move spoiled the scan"
for lost in 1 2 8 17 18; do
    answers 'scan energy 100' "${table[@]:lost}"
    refuses 'another ot-ctl' openthread scan
    answers 'scan energy 100' "${table[@]:0:lost}"
    refuses 'another ot-ctl' openthread scan
done
answers channel "${table[@]:8}"
refuses 'another ot-ctl' openthread band
answers 'dataset clear' "${table[@]:8}"
refuses 'another ot-ctl' openthread switch 20

step "it refuses a move that nobody would hear of, or that would spoil somebody else's change"
answers state disabled Done
refuses 'Thread is stopped' openthread switch 20
answers state detached Done
refuses 'has not joined' openthread switch 20
answers 'dataset pending' 'Pending Timestamp: 0' 'Channel: 15' 'Wake-up Channel: 23' "Network Key: $KEY" Done
refuses 'under way' openthread switch 20
answers 'dataset pending' 'Channel: 15' "Network Key: $KEY"
refuses 'another ot-ctl' openthread switch 20
answers dataset 'Channel: 20' 'Delay: 300000' "Network Key: $KEY" Done
refuses 'another ot-ctl' openthread switch 20

step "a build without the dataset updater may have the channel manager"
answers 'dataset updater' 'Error 35: InvalidCommand'
refuses 'neither the dataset updater nor the channel manager' openthread switch 20
put 'reply.channel manager change 20' Done
openthread switch 20

step "a socket that is taken away or does not open is named"
put unreachable 'read: Connection reset by peer'
refuses 'another ot-ctl' openthread band
put unreachable 'connect session failed: No such file or directory'
refuses 'OpenThread is not running' openthread band
put unreachable 'connect session failed: Permission denied'
warns_and_stays openthread "may not open OpenThread's socket"
never_shown $KEY
