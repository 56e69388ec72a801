#!/usr/bin/env bash
# --check and reloads: a file applies whole or not at all, whatever the daemon is doing.
# shellcheck source=tests/system/site.sh
. "$(dirname "$0")/site.sh"

need ss

step "--check names the file, the line, the key and the cure"
exits 0 ddfad --check -c "$DDFA_SOURCE/etc/ddfad.conf"
printf '[allocator]\n\nscan_intervl = 1s\n' >bad.conf
exits 1 ddfad --check -c bad.conf && says "bad.conf:3" err && says "did you mean allocator.scan_interval?" err
printf '[multicast]\ninterface = eth0\n' >bad.conf
exits 1 ddfad --check -c bad.conf && says "bad.conf:2" err && says "ddfactl genkey" err
exits 0 ddfad --check -c bad.conf --set multicast.key_file=none
exits 1 ddfad --check --set multicast.key_file=bad.conf && says "does not hold a key" err
exits 1 ddfad --check --set multicast.group=ff12::1 && says "does not work on lo" err
exits 1 ddfad --check --set daemon.control_group=no-such-group && says no-such-group err
exits 1 ddfad --check -c . && says "Is a directory" err

step "a bad file changes nothing, and says why"
configure() {
    printf '%s\n' "${@:2}" >"$1.new"
    mv "$1.new" "$1.conf"
}
configure a '[cluster]' 'bands = 1-3' 'initial_band = 3'
start a -ca.conf
configure a '[cluster]' 'bands = 4-5' '[allocator]' 'margin = lots'
exits 1 ctl a reload && says "a.conf:4" err
configure a '[cluster]' 'bands = 4-5' '[multicast]' 'key_file = missing'
kill -HUP "${pid_of[a]}"
eventually 20 grep -q "old configuration stays: a.conf:4: multicast.key_file" a.log
status_is a '[.bands[].band] == [1, 2, 3] and .band == 3 and (.warning_codes | index("reload"))'

step "a good one keeps the band if it can, and else finds another"
configure a '[cluster]' 'bands = 2-5' '[allocator]' 'margin = 1dB'
exits 0 ctl a --json reload && json_is out '[.bands[].band] == [2, 3, 4, 5] and .band == 3'
status_is a '.warning_codes | index("reload") | not'
ctl a pin 3
configure a '[cluster]' 'bands = 7, 8'
kill -HUP "${pid_of[a]}"
eventually 20 status_is a '.band >= 7 and (.pinned | not) and (.warning_codes | index("band_not_allowed"))'
stop_all

step "a configuration that came through a pipe stays"
start piped -c<(printf '[cluster]\nbands = 8-9\n')
exits 1 ctl piped reload && says "is a pipe" err
status_is piped '[.bands[].band] == [8, 9]'
stop_all

step "so does the default one when its file has gone"
default=$(ddfad --help | grep -o '/[^ ]*/ddfad\.conf')
private_folder "${default%/*}"
printf '[cluster]\nbands = 8-9\n' >"$default"
start usual
rm "$default"
exits 1 ctl usual reload && says "$default: No such file" err
status_is usual '[.bands[].band] == [8, 9]'
stop_all

step "the socket moves with the file, unless the new one is taken"
start other
configure m '[daemon]' 'socket = first.sock'
ddfad -c m.conf 2>m.log &
pid_of[m]=$!
eventually 20 ctl first status
configure m '[cluster]' 'name = renamed' '[daemon]' 'socket = other.sock'
exits 1 ctl first reload && says "already running" err
status_is first '.name != "renamed"'
configure m '[cluster]' 'name = renamed' '[daemon]' 'socket = second.sock'
exits 0 ctl first reload
status_is second '.name == "renamed"'
[[ ! -e first.sock ]] || fail "the old socket was left"
stop_all

step "a reload during a scan abandons it, and the scan is made again"
configure long '[multicast]' 'port = 47701' 'dwell = 5min'
ddfad -c long.conf --set daemon.socket=long.sock --set allocator.scan_interval=24h 2>long.log &
pid_of[long]=$!
eventually 20 ctl long status
ctl long --json scan >scanned &
scanner=$!
eventually 20 sh -c 'ss -Huln sport = 47701 | grep .'
configure long '[multicast]' 'port = 47701'
ctl long reload
wait "$scanner"
json_is scanned '.scans == 1'
stop_all

step "a reload during a move waits for the radio"
mkfifo gate
printf '%s\n' 'touch moving' 'read -r _ <gate' "echo \$1 >band" >switch.sh
echo 1 >band
configure x '[cluster]' 'bands = 1-2'
start x -cx.conf radio.type=exec 'exec.scan_command=printf "1 -40\n2 -80\n"' 'exec.switch_command=sh switch.sh' \
    'exec.band_command=cat band'
eventually 20 test -e moving
configure x '[cluster]' 'bands = 1-3'
kill -HUP "${pid_of[x]}"
status_is x '.band == 1 and .reason == "moving"'
status_is x '.bands | length == 2'
echo >gate
eventually 20 status_is x '.band == 2 and .switches == 1 and (.bands | length == 3) and .settled'
stop_all

step "a site that is reloaded again and again while it moves still ends in a local minimum"
members 12
for name in "${!pid_of[@]}"; do
    eventually 20 ctl "$name" status
    ctl "$name" pin 1 >/dev/null
done
before=$(total .switches)
for name in "${!pid_of[@]}"; do
    ctl "$name" unpin >/dev/null
done
reload_and_count() {
    kill -HUP "${pid_of[c$((RANDOM % 12))]}" "${pid_of[c$((RANDOM % 12))]}" "${pid_of[c$((RANDOM % 12))]}"
    (($(total .switches) >= before + 6 && $(cat c*.log | grep -c reloaded) >= 30))
}
eventually 60 reload_and_count
minimum
(($(total '.bursts.rejected | add') == 0)) || fail "a reloaded emitter's bursts were rejected"
stop_all
