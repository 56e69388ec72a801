#!/bin/bash
# Readings that must not be taken at face value, put to --once and to the running daemon.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq curl

cat >switch <<'EOF'
#!/bin/sh
echo "$1" >band.new && mv band.new band
EOF
# Hears its own network by 2 dB, and a jammer on the band that the file "jammed" names.
cat >echoing <<'EOF'
#!/bin/sh
read -r jammed <jammed
for band in $DDFA_BANDS; do
    echo "$band $((-80 + 2 * (band == DDFA_BAND) + 20 * (band == jammed)))"
done
EOF
chmod +x switch echoing
RADIO=(radio.type=exec 'cluster.bands=11,15,20,25' allocator.hold=0s allocator.scan_interval=10ms allocator.backoff=0s
    'exec.scan_command=cat readings' exec.switch_command=./switch 'exec.band_command=cat band')

# begin BAND READING...
begin() {
    stop_all
    rm -f a.log
    put band "$1"
    put readings "${@:2}"
}

# advise SETTING...: leaves the advice of --once in the files out and advice.json.
advise() {
    local settings=("${RADIO[@]}" "$@")
    ddfad --once --json "${settings[@]/#/--set=}" >advice.json
    exits 0 ddfad --once "${settings[@]/#/--set=}"
}

# stays CODES SETTING...: a daemon makes no move in 20 scans, and warns of just those codes.
stays() {
    start a "${RADIO[@]}" "${@:2}"
    scans_pass a 20
    status_is a ".switches == 0 and .advised_band == null and .warning_codes == $1"
}

step "the band in use is the loud one"
begin 25 '11 56' '15 26' '20 4' '25 76'
advise exec.unit=percent
json_is advice.json '.advised_band == 20 and (.notes | length) == 1'
says "own traffic. To check" out
start a "${RADIO[@]}" exec.unit=percent radio.dry_run=yes
eventually 30 status_is a '.advised_band == 20 and (.notes[0] | contains("own traffic")) and .warnings == []'
put band 15
eventually 30 status_is a '.band == 15 and .notes == []'
advise exec.unit=percent
json_is advice.json '.advised_band == 20 and .notes == []'

step "that note does not follow it to a quiet band"
begin 25 '11 56' '15 26' '20 4' '25 76'
start a "${RADIO[@]}" exec.unit=percent allocator.scan_interval=1h allocator.good_enough=-20dBm
eventually 30 ctl a scan
status_is a '.band == 25 and (.notes | length) == 1'
ctl a pin 20 >/dev/null
eventually 30 status_is a '.band == 20'
status_is a '.notes == []'

step "a gain of 0.001 dB is not worth a move"
begin 20 '11 -90.001' '15 -80' '20 -90' '25 -80'
advise
json_is advice.json '(.move | not) and .advised_band == 20'

step "every band is saturated"
begin 20 '11 96.6' '15 97.4' '20 99.2' '25 95.3'
advise exec.unit=percent
json_is advice.json '(.move | not) and .advised_band == 20 and .warning_codes == ["saturated"]'
says "USB 3" out
stays '["saturated"]' exec.unit=percent
put readings '11 96.6' '15 20' '20 99.2' '25 95.3'
eventually 30 status_is a '.band == 15 and .switches == 1 and .warnings == []'

step "a driver's 0 for unknown"
begin 153 '149 -92' '149 -92' '149 -92' '153 -103' '153 0' '153 -103'
advise cluster.bands=149,153
json_is advice.json '(.move | not) and .bands[1].interference_dbm == -103 and .warning_codes == ["unknown_reading"]'
stays '["unknown_reading"]' cluster.bands=149,153

step "a stuck sensor moves nothing, even where a bias prefers another band"
begin 11 '11 -50' '15 -50' '20 -50' '25 -50'
advise 'allocator.bias=11: 10dB'
json_is advice.json '(.move | not) and (.explanation | contains("stuck"))'
stays '["sensor_stuck"]' 'allocator.bias=11: 10dB'

step "a share of time is shown in per cent"
begin 15 '11 5' '15 8' '20 5' '25 0.2'
advise exec.unit=busy
json_is advice.json '.advised_band == 25 and [.bands[].busy_percent] == [5, 8, 5, 0.2]
    and all(.bands[]; .interference_dbm == null)'
says "0.2 % of the time, against 8.0 %" out
start a "${RADIO[@]}" exec.unit=busy daemon.metrics_listen=127.0.0.1:9477
eventually 30 status_is a '.band == 25'
scans_pass a 1
{ ctl a status && ctl a history; } >>out
curl -sf --noproxy '*' http://127.0.0.1:9477/metrics >metrics
says 'ddfa_busy_percent{band="15"} 8' metrics
says 'ddfa_own_busy_percent 0.2' metrics
! grep -E '[0-9] dB|_dbm' out metrics a.log || fail "a share of time was shown as a power"

step "and may be good enough"
begin 15 '11 5' '15 8' '20 5' '25 0.2'
advise exec.unit=busy allocator.good_enough_busy=8%
json_is advice.json '(.move | not) and (.explanation | contains("good enough"))'
stays '[]' exec.unit=busy allocator.good_enough_busy=8%
put readings '11 5' '15 30' '20 5' '25 0.2'
eventually 30 status_is a '.band == 25'
exits 1 ddfad --check "${RADIO[@]/#/--set=}" --set exec.unit=busy --set allocator.good_enough=-75dBm
says allocator.good_enough_busy err

step "a sensor that hears itself by 2 dB stops after two moves, and still leaves a jammer"
begin 11
put jammed 0
start a "${RADIO[@]}" exec.scan_command=./echoing
eventually 60 status_is a '.warning_codes == ["hears_itself"]'
scans_pass a 50
status_is a '.switches == 2 and .warning_codes == ["hears_itself"]'
cp band jammed
eventually 30 status_is a '.switches > 2'
stop_all
