#!/bin/bash
# Metrics agree with the status, and no HTTP client can hurt the daemon.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq python3 socat

# fetch ADDRESS:PORT
fetch() {
    printf 'GET /metrics HTTP/1.0\r\n\r\n' | socat -t 20 - "TCP:$1" >page && grep -q '^ddfa_band ' page
}

listen_on() {
    printf '[daemon]\nmetrics_listen = %s\n' "$1" >a.conf
}

listen_on 127.0.0.1:9477
start b cluster.position=10,0 cluster.initial_band=1
start a "--config=$PWD/a.conf" cluster.initial_band=1 allocator.margin=60dB allocator.hold=1h \
    'cluster.name=gate "7" \ süd'
ctl b pin 1 >/dev/null
ctl a pin 3 >/dev/null

step "the figures are the daemon's"
metric_is() {
    ctl a metrics >page && grep -qE "$1" page
}
eventually 20 metric_is '^ddfa_interference_dbm\{band="1"\} -19\.9999'
for line in 'ddfa_info{name="gate \"7\" \\ süd",policy="argmin",radio="multicast"' 'ddfa_band 3' 'ddfa_pinned 1' \
    'ddfa_interference_dbm{band="2"} -95' 'ddfa_own_interference_dbm -95' 'ddfa_sinr_db 95' 'ddfa_capacity 31.558' 'ddfa_transmitters_heard 1' 'ddfa_state{state="active"} 1' \
    "ddfa_switches_total $(field a .switches)" 'ddfa_bursts_rejected_total{reason="key"} 0' \
    'ddfa_scans_discarded_total{reason="failed"} 0'; do
    says "$line" page
done
stop b
eventually 20 metric_is '^ddfa_warning\{code="vanished"\} 1$'

says 'ddfa_warnings 1' page

step "the port also serves the status"
printf 'GET /status HTTP/1.0\r\n\r\n' | socat -t 20 - TCP:127.0.0.1:9477 >reply
says 'Content-Type: application/json' reply
tail -n 1 reply | input_is '.band == 3 and .warning_codes == ["vanished"]'

step "the manual lists every metric, and no other"
absent=(ddfa_{,own_}busy_percent ddfa_own_airtime_share_ratio
    ddfa_{advised,pending}_band ddfa_airtime_{share_ratio,busy_ratio,neighbours})
diff <({ awk '$2 == "TYPE" { print $3 }' page && printf '%s\n' "${absent[@]}"; } | sort) \
    <(sed -nE 's/^\| .(ddfa_[a-z_]+).*/\1/p' "$DDFA_SOURCE/docs/monitoring.md" | sort)

step "slow, huge and numerous clients"
python3 "$DDFA_SOURCE/tests/system/tools/http_clients.py" 9477 "${pid_of[a]}"
says "cannot accept a request for metrics" a.log
scans_pass a 1

step "a bad address, and a port that is taken"
exits 1 ddfad --check --set daemon.metrics_listen=9477
says "write 127.0.0.1:9477" err
exits 1 ddfad --set "daemon.socket=$PWD/c.sock" --set daemon.metrics_listen=localhost:9477
says "give each daemon a port of its own" err

step "a reload moves the listener, even to an address that comes later, or stops it"
listen_on :9477
ctl a reload >/dev/null
fetch 127.0.0.2:9477
[[ ! -e /proc/net/if_inet6 ]] || fetch '[::1]:9477'
listen_on 10.77.0.1:9477
ctl a reload >/dev/null
says "metrics are served once it does" a.log
ip address add 10.77.0.1/32 dev lo
fetch 10.77.0.1:9477
listen_on ''
ctl a reload >/dev/null
exits 1 fetch 10.77.0.1:9477
stop a
