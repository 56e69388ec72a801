#!/bin/bash
# The habits of Zigbee and Thread networks and of cheap sensors, through the exec radio.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

cat >switch <<'EOF'
#!/bin/sh
echo "$1" >>asked
[ -e later ] || { echo "$1" >band.new && mv band.new band; }
EOF
cat >echoing <<'EOF'
#!/bin/sh
for band in $DDFA_BANDS; do
    if [ "$band" = "$DDFA_BAND" ]; then echo "$band -50"; else echo "$band -90"; fi
done
EOF
chmod +x switch echoing
RADIO=(radio.type=exec 'cluster.bands=11,15,25' allocator.hold=0s allocator.scan_interval=20ms allocator.backoff=0s
    'exec.scan_command=cat readings' exec.switch_command=./switch)
TOLD='exec.band_command=cat band'

# begin READING...: the network is on channel 11, and nothing has been asked of it.
begin() {
    stop_all
    put readings "$@"
    put band 11
    : >asked
}

step "a scale of 0 to 255"
begin '11 214' '15 96' '25 18'
start a "${RADIO[@]}" "$TOLD" exec.unit=ed
eventually 20 status_is a '.band == 25 and .warnings == []'
begin '11 52' '15 60'
start a "${RADIO[@]}" "$TOLD"
eventually 20 status_is a '.warning_codes == ["unit"] and (.warnings[0] | contains("exec.unit"))'

step "a stuck sensor, which a quiet floor is not"
begin '11 -30' '15 -30' '25 -30'
start a "${RADIO[@]}" "$TOLD"
eventually 20 status_is a '.warning_codes == ["sensor_stuck"]'
put readings '11 -100' '15 -100' '25 -100'
eventually 20 status_is a '.warnings == []'

step "a scan that hears its own network"
begin
start a "${RADIO[@]}" "$TOLD" exec.scan_command=./echoing
eventually 30 status_is a '.warning_codes == ["hears_itself"]'
scans_pass a 100
status_is a '.switches == 2 and .warning_codes == ["hears_itself"]'

step "a move that is announced is asked for once, and counted when it is made"
touch later
begin '11 -50' '15 -70' '25 -90'
start a "${RADIO[@]}" "$TOLD" exec.switch_delay=10min
eventually 20 status_is a '.pending_band == 25'
ctl a reload >/dev/null
for _ in {1..10}; do ctl a scan >/dev/null; done
status_is a '.band == 11 and .pending_band == 25 and .switches == 0 and .warnings == [] and (.settled | not)'
ctl a status >shown
says 'announced' shown
put band 25
ctl a scan >/dev/null
eventually 20 status_is a '.band == 25 and .pending_band == null and .switches == 1'
[[ $(<asked) == 25 ]] || fail "it asked for: $(<asked)"
ctl a --json history | input_is '.moves[-1] | .from == 11 and .to == 25 and .cause == "quieter"'

step "it is seen between scans, and given up if it never comes"
begin '11 -50' '15 -70' '25 -90'
SLOW=(allocator.scan_interval=1h allocator.calm=no)
start a "${RADIO[@]}" "$TOLD" "${SLOW[@]}" exec.switch_delay=5s
eventually 20 ctl a scan
eventually 20 status_is a '.pending_band == 25'
put band 25
eventually 4 status_is a '.band == 25 and .switches == 1'
begin '11 -50' '15 -70' '25 -90'
start a "${RADIO[@]}" "$TOLD" "${SLOW[@]}" exec.switch_delay=200ms
eventually 20 ctl a scan
eventually 20 status_is a '.band == 11 and .pending_band == null and .warning_codes == ["switch_failed"]'

step "without a band command, the delay is believed"
begin '11 -50' '15 -70' '25 -90'
start a "${RADIO[@]}" exec.switch_delay=200ms cluster.initial_band=11
eventually 20 status_is a '.band == 25 and .switches == 1 and .warnings == []'
[[ $(xargs <asked) == '11 25' ]] || fail "it asked for: $(<asked)"
stop_all

step "a quoted path with a space is one word"
mkdir 'my tools'
# shellcheck disable=SC2016
printf '#!/bin/sh\necho "${1:-15} -90"\n' >'my tools/scan'
chmod +x 'my tools/scan'
for case in "15:\"$PWD/my tools/scan\"" "15:'./my tools/scan'" "25:\"./my tools/scan\" 25" '11:"echo 11 -90"'; do
    put quoted.conf '[radio]' 'type = exec' '[cluster]' 'bands = 11,15,25' '[exec]' "scan_command = ${case#*:}"
    ddfad -c quoted.conf --once --json | input_is ".advised_band == ${case%%:*}"
done
