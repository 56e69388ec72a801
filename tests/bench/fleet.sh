#!/usr/bin/env bash
# Wall time of `ddfactl fleet` for 1,000 stand-in hosts on loopback, of which a tenth accept and never answer.
# shellcheck source=tests/system/lib.sh
. "$(dirname "$0")/../system/lib.sh"
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"

start a
start b cluster.position=10,0
eventually 20 status_is a '.heard == 1 and .warnings == []'
ctl a --json status >status.json
stop_all

mapfile -t kinds < <(seq 1000 | awk '{ print $1 % 10 ? "good" : "silent" }')
python3 -B "$DDFA_SOURCE/tests/system/tools/fake_hosts.py" status.json 9000 "${kinds[@]}" >fakes.log 2>&1 &
eventually 60 grep ready fakes.log
seq -f 127.0.0.1:%g 9000 9999 >all
awk 'NR % 10' all >answering

# fleet_s FILE STATUS
fleet_s() {
    local began=$EPOCHREALTIME
    exits "$2" ddfactl --json fleet -f "$1"
    calculate "$EPOCHREALTIME - $began" '%.1f'
    jq -s . out | input_is 'map(select(.problems == [])) | length == 900'
}
answering_s=$(fleet_s answering 0)
all_s=$(fleet_s all 1)
echo "| \`ddfactl fleet\` for 1,000 hosts, of which 100 never answer | $all_s s | the other 900 alone: $answering_s s | 10 s |"
