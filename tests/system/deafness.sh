#!/bin/bash
# Nothing ordinary makes a daemon deaf or mute, and where something does, it says so.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lan.sh
source "$DDFA_SOURCE/tests/system/lan.sh"
need jq python3 socat

step "the port is one of only two ephemeral ones"
echo 47700 47701 >/proc/sys/net/ipv4/ip_local_port_range
start a cluster.initial_band=1
start b cluster.initial_band=1 cluster.position=3,0
settles '{"a": [0, 0], "b": [3, 0]}'
ctl a sleep
ctl b sleep
python3 - >ports <<'EOF'
import socket
held = []
for host in "0.0.0.0", "127.0.0.1", "0.0.0.0":
    held.append(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
    try:
        held[-1].bind((host, 0))
        print(held[-1].getsockname()[1])
    except OSError:
        pass
EOF
[[ $(<ports) == 47701 ]] || fail "a client was given $(<ports)"

step "between scans, nothing is delivered"
queued() {
    ss -Huan 'sport = 47700' | awk '{ sum += $2 } END { print sum }'
}
stays_empty() {
    python3 -B "$DDFA_SOURCE/tests/system/tools/burst.py" honest 1 0.1
    (($(queued) < 5000))
}
eventually 5 stays_empty
stop_all
echo 32768 60999 >/proc/sys/net/ipv4/ip_local_port_range

step "a port that another program holds is named, and taken once it is free"
socat -u UDP-RECV:47700 /dev/null &
holder=$!
eventually 20 sh -c 'ss -Huan | grep :47700'
start a cluster.initial_band=1
warns a port
kill "$holder"
await a '.scans > 0 and .warning_codes == ["alone"]'
stop_all

step "an interface without an IPv4 address"
add_hosts c d
ip -n c address del 10.77.0.1/24 dev eth0
start_on c cluster.initial_band=1
start_on d cluster.initial_band=2 cluster.position=3,0
warns c address
says "eth0 has no IPv4 address" c.log
ip -n c address add 10.77.0.1/24 dev eth0
await c 'all(.warning_codes[]; . != "address")'
hears d 1

step "bad checksums are no overflow"
python3 "$DDFA_SOURCE/tests/system/tools/checksums.py" lan 60 &
noise=$!
bad_checksums() {
    on c cat /proc/net/snmp | awk '/^Udp: [0-9]/ { exit $8 < 10 }'
}
eventually 50 bad_checksums
scans_pass c 3
status_is c '.discarded_scans.overflowed == 0 and .heard == 1'
kill "$noise"
stop_all

step "a table of links that does not name the cluster"
printf 'dst,src,rssi\nB,a,-60\n' >links.csv
exits 0 ddfad --check --set cluster.name=b --set channel.links_file=links.csv
says 'no row whose dst is "b"' err
says 'it has "B"' err
start b channel.links_file=links.csv cluster.initial_band=2
warns b no_links
start a cluster.initial_band=1
sed -i s/B/b/ links.csv
ctl b reload
await b '.warnings == [] and (.bands[0].interference_dbm // 0 | round) == -60'
stop_all
