#!/usr/bin/env bash
# Every command of ddfactl, for people and as JSON.
# shellcheck source=tests/system/site.sh
. "$(dirname "$0")/site.sh"

step "wrong usage, and no daemon"
exits 2 ddfactl stauts && says "did you mean status?" err
exits 2 ddfactl pin
exits 2 ddfactl pin 256 && says '"256"' err
exits 2 ddfactl status now
exits 2 ddfactl --timeout soon wait
exits 2 ddfad --frobnicate
exits 1 ddfactl && says /run/ddfa/ddfad.sock err && says 'start one with "ddfad"' err
mkdir -p /run/systemd/system
exits 1 ddfactl -i roof && says "systemctl start ddfad@roof" err
rmdir /run/systemd/system
(private_folder /etc/init.d && touch /etc/init.d/ddfa)
exits 1 ddfactl && says "/etc/init.d/ddfa start" err
umount /etc
exits 1 ddfactl -s a.sock -s b.sock && says "both a.sock and b.sock, and only the last counts" err
exits 0 ddfad --check -c a.conf -c /dev/null && says "both a.conf and /dev/null" err
exits 0 ddfad --check --set wifi.interface=wlan0 --set channel.noise_floor=-90dBm
[[ $(<err) == *"ignoring wifi.interface, which only the wifi radio reads; radio.type is multicast" ]] || fail "$(<err)"
exits 1 ddfactl --json -i roof status && json_is out '.error | test("/run/ddfa-roof/ddfad.sock")'
exits 0 ddfactl --help && says genkey out

step genkey
exits 0 ddfactl genkey
[[ $(wc -l <out) == 1 && $(base64 -d out | wc -c) == 32 && $(ddfactl genkey) != "$(cat out)" ]] || fail "not a fresh key"
exits 0 ddfactl --json genkey && json_is out '.key | length == 44'

step "status and wait"
place a 0 0 1 cluster.bands=1-2 cluster.initial_band=1 $'cluster.name=gate\e[2J'
place b 2 0 1 cluster.bands=1-2 cluster.initial_band=2
exits 0 ctl a wait --strict --timeout 60s
minimum
LC_ALL=C exits 0 ctl a
says 'gate\x1b[2J: band 1, settled' out && says "-6.02 dBm  ####" out && says "stays, as no band is better" out
! grep -q $'\e' out || fail "an escape sequence reached the output"
exits 0 ctl a --json status
(($(wc -l <out) == 1)) || fail "JSON is not one line"
json_is out '{state, band, settled, pinned, policy, radio, switches, warnings} == {state: "active", band: 1,
    settled: true, pinned: false, policy: "argmin", radio: "multicast", switches: 0, warnings: []}
    and .bands[0] == {band: 1, interference_dbm: -95, estimate_dbm: -95, airtime: null, busy_percent: null,
        estimate_busy_percent: null} and .scans >= 3 and .scan_age_s < .uptime_s'
for key in $(jq -r 'keys[], (.bursts, .discarded_scans | keys[])' out); do
    says "\`$key\`" "$DDFA_SOURCE/docs/control.md"
done

step "pin pushes the neighbour away, and history tells of both"
exits 1 ctl a pin 7 && says "give one of 1, 2" err
exits 0 ctl a --json pin 2 && json_is out '.band == 2 and .pinned and .reason == "pinned"'
eventually 20 status_is b '.band == 1'
exits 0 ctl a --json history && json_is out '[.moves[] | [.from, .to, .cause]] == [[null, 1, "start"], [1, 2, "pin"]]'
exits 0 ctl b --json history && json_is out '.moves[-1] | .cause == "quieter" and .to_dbm == -95 and .from_dbm > -6.1'
exits 0 ctl b history && says "2 (-6.02 dBm)" out
TZ=XXX-5:30 exits 0 ctl b history
says "$(TZ=XXX-5:30 date -d "@$(ctl b --json history | jq '.moves[-1].time')" '+%F %T')" out
exits 0 ctl a --json unpin && json_is out '.pinned | not'

step "a sleeper is silent and does not scan"
exits 0 ctl a --json sleep && json_is out '.state == "asleep"'
sent=$(jq .bursts.sent out)
exits 1 ctl a scan && says "ddfactl wake" err
exits 1 ctl a wait --timeout 100ms && says "not settled after" err
eventually 20 status_is b '.heard == 0'
scans=$(field a .scans)
scans_pass b 3
status_is a ".bursts.sent == $sent and .scans == $scans"
exits 0 ctl a wake && says "band 2" out
minimum

step "scan answers with a scan that began after the request"
start slow allocator.scan_interval=24h cluster.initial_band=4 multicast.port=47701
exits 0 ctl slow --json scan && json_is out '.scans == 1'
exits 0 ctl slow scan && says "-95.00 dBm" out

step "a deaf host settles, and only the strict check fails it"
start deaf multicast.port=47702
exits 0 ctl deaf wait --timeout 60s && says "warning: no other cluster heard" out
exits 1 ctl deaf wait --strict && says "no other cluster heard" err
exits 1 ctl deaf wait --strict --timeout 1s && says "but not healthy" err

step "watch follows the scans, and ends with the daemon"
ctl b --json watch >watched 2>err &
watcher=$!
eventually 20 jq -es 'map(.scans) | unique | length >= 3' watched
exits 0 ctl b watch --timeout 1s && says "b: band 1" out
exits 0 ctl b --json metrics && json_is out '.metrics | test("ddfa_band 1")'
stop_all
! wait "$watcher" || fail "watch did not report the loss of its daemon"
