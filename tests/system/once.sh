#!/usr/bin/env bash
# ddfad --once gives advice and touches nothing.
# shellcheck source=tests/system/lib.sh
. "$(dirname "$0")/lib.sh"
need jq

export STATE_DIRECTORY=$PWD/state RUNTIME_DIRECTORY=$PWD/runtime
mkdir state runtime
# Each scan prints the next line of the file "air", and puts it last.
cat >scan.sh <<'END'
head -n 1 air | tr , '\n'
{ tail -n +2 air; head -n 1 air; } >air.new
mv air.new air
END

# once OPTION...
once() {
    ddfad --set radio.type=exec --set cluster.bands=11,15,25 --set 'exec.scan_command=sh scan.sh' \
        --set 'exec.switch_command=touch moved' --set 'exec.band_command=echo 11' "$@"
}

step "wrong usage"
exits 2 ddfad --once=0 && says "give 1 to" err
exits 2 ddfad --once 5 && says "write --once=5" err
exits 2 ddfad --json && says "goes with --once" err

step "one scan, for people and as JSON"
echo '11 -50,15 -70,25 -80' >air
exits 0 once --once && says "Move to band 25: band 25 is 30.0 dB quieter." out && says "-70.00 dBm" out
exits 0 once --once --json
json_is out '[.band, .advised_band, .move, .scans] == [11, 25, true, 1] and [.bands[].interference_dbm] == [-50, -70, -80]'

step "margin, bias and good_enough count, and hold does not"
exits 0 once --once --json --set 'allocator.bias=25: 11dB' --set allocator.hold=4w && json_is out '.advised_band == 15'
exits 0 once --once --set allocator.margin=31dB && says "Stay on band 11, as the gain is within the margin" out
exits 0 once --once --json --set allocator.good_enough=-45dBm
json_is out '[.advised_band, .move] == [11, false] and (.explanation | test("good enough"))'

step "several scans are weighed by their power, with progress"
printf '11 -50,15 -70,25 %s\n' -90 -90 -90 -55 >air
exits 0 once --once=4 --json && says "scan 4 of 4" err
json_is out '.advised_band == 15 and .scans == 4 and (.bands[2].interference_dbm + 61.02 | fabs) < 0.01'
printf '11 %s,15 %s,25 -40\n' -70 -80 -80 -70 -70 -80 -80 -75 >air
exits 0 once --once=4 && says "vary too much to tell" out

step "a radio that cannot tell its band, and needs no way to move"
exits 0 ddfad --once --json --set radio.type=exec --set 'exec.scan_command=printf "1 -60\n2 -70\n"'
json_is out '[.band, .advised_band] == [null, 2]'

step "a failure says why, and ends"
exits 1 once --once=3 --json --set exec.scan_command=false && json_is out '.error | test("scan failed.*status 1")'
exits 1 once --once --set exec.band_command=false && says "not ready" err
exits 1 ddfad --once --set multicast.interface=absent0 --set multicast.key_file=none && says absent0 err
[[ ! -e moved && -z $(find state runtime -mindepth 1) ]] || fail "something was moved or written"

step "beside a running daemon, unheard by it"
start a cluster.bands=1-2 cluster.initial_band=1 daemon.state_file=none
start b cluster.bands=1-2 cluster.initial_band=2 cluster.position=10,0 daemon.state_file=none
eventually 20 status_is b '.heard == 1'
exits 0 ddfad --once=2 --json --set cluster.name=a --set cluster.bands=1-2 --set "daemon.socket=$PWD/a.sock"
json_is out '.advised_band == 1 and [.bands[].interference_dbm | round] == [-95, -20]'
status_is b '.heard == 1 and .switches == 0'
stop_all

if grep -q 'define WITH_WIFI' "$DDFA_BUILD/autoconf.h"; then
    step "Wi-Fi needs no interface named while there is only one"
    mkdir sockets
    touch sockets/global
    ip link add wlan7 type veth peer name wlan8
    exits 1 ddfad --once --set radio.type=wifi --set wifi.control_dir=sockets
    says "has no access point's socket" err
    touch sockets/wlan7
    exits 1 ddfad --once --set radio.type=wifi --set wifi.control_dir=sockets
    says 'cannot reach hostapd at sockets/wlan7' err
    touch sockets/wlan8
    exits 1 ddfad --once --set radio.type=wifi --set wifi.control_dir=sockets
    says 'wifi.interface=NAME' err
fi
