#!/bin/bash
# The recipes, against stand-ins that print the replies which OpenThread's CLI reference and zigpy-cli's source give.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

mkdir bin
PATH=$PWD/bin:$PATH
cat >bin/ot-ctl <<'EOF'
#!/bin/bash
reply() { printf '%s\r\n' "$@"; }
case $* in
'scan energy '*) reply '| Ch | RSSI |' '+----+------+' '| 11 |  -59 |' '| 15 |  -62 |' '| 20 |  127 |' '| 25 |  -91 |' Done ;;
channel) reply "$(<channel)" Done ;;
'channel manager change '*) if [[ -e plain ]]; then reply 'Error 35: InvalidCommand'; else echo "$4" >>asked && reply Done; fi ;;
esac
EOF
cat >bin/zigpy <<'EOF'
#!/bin/bash
case ${*:4} in
info) printf '%s\n' 'PAN ID:                0x1234' "Channel:               $(<channel)" 'Channel mask:          [11, 15]' \
    'Network key:           5e:c2:e7' ;;
'energy-scan --num-scans 1') printf '%s\n' 'Channel energy (mean of 1 / 5):' ------ ' + Lower energy is better' ------ \
    ' - [11 ]    83.92%  ########' ' -  15      37.65%  ###' ' -  20     100.00%  ##########' ' -  25       7.06%  ' \
    ' -  26*      0.00%  ' '' ;;
'change-channel --channel '*) echo "$6" >>asked ;;
*) exit 2 ;;
esac
EOF
chmod +x bin/*

for recipe in openthread zigpy; do
    step "$recipe advises, and moves only when it is allowed to"
    sed "s|@recipesdir@|$DDFA_SOURCE/recipes|" "$DDFA_SOURCE/recipes/$recipe.conf.in" >"$recipe.conf"
    put channel 11
    : >asked
    ddfad -c "$recipe.conf" --once --json | input_is '.band == 11 and .advised_band == 25'
    start a "--config=$recipe.conf"
    eventually 30 status_is a '.advised_band == 25 and .warnings == []'
    stop a
    [[ ! -s asked ]] || fail "the default moved the network"

    start a "--config=$recipe.conf" radio.dry_run=no
    eventually 30 status_is a '.pending_band == 25 and .warnings == []'
    put channel 25
    ctl a scan >/dev/null
    eventually 20 status_is a '.band == 25 and .switches == 1 and .hold_left_s > 14 * 86400'
    stop a
    [[ $(<asked) == 25 ]] || fail "it asked for: $(<asked)"
done
! grep 5e:c2 a.log || fail "the network key reached the log"

step "an OpenThread without the channel manager says so"
touch plain
exits 1 "$DDFA_SOURCE/recipes/openthread" switch 15
says InvalidCommand err
