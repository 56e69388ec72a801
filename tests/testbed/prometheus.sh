#!/bin/bash
# promtool accepts the metrics and the alert rules, and a real Prometheus scrapes a daemon, raises alerts and answers
# every query of the dashboard.
# packages: curl prometheus
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/../system/lib.sh"
# shellcheck source=tests/testbed/support/release.sh
source "$DDFA_SOURCE/tests/testbed/support/release.sh"
need curl jq prometheus promtool

step "the rules"
promtool check rules --lint-fatal "$DDFA_SOURCE/etc/alerts.yml"
promtool test rules "$DDFA_SOURCE/tests/testbed/support/alert_cases.yml"

step "the metrics, before the first scan and after it"
name='gate "7" \ süd'
start fresh allocator.scan_interval=24h
ctl fresh metrics | promtool check metrics
stop fresh
echo '[cluster]' >a.conf
start a "--config=$PWD/a.conf" daemon.metrics_listen=127.0.0.1:9477 "cluster.name=$name" cluster.initial_band=3
await a '.scans > 0'
ctl a metrics | tee page | promtool check metrics
grep -oE 'ddfa_[a-z_]+' "$DDFA_SOURCE/etc/alerts.yml" | while read -r metric; do
    says "# TYPE $metric " page
done

step "a scrape, configured as in the manual"
{
    echo 'global: {scrape_interval: 500ms, evaluation_interval: 500ms}'
    blocks docs/deploy.md yaml '7. Monitor' |
        sed -e "s|/usr/share/ddfa|$DDFA_SOURCE/etc|" -e 's|targets: .*|targets: ["127.0.0.1:9477"]|'
} >prometheus.yml
prometheus --config.file=prometheus.yml --storage.tsdb.path=data --web.listen-address=127.0.0.1:9090 \
    >prometheus.log 2>&1 &

# answers QUERY TEXT
answers() {
    curl -fsS --noproxy '*' --data-urlencode "query=$1" http://127.0.0.1:9090/api/v1/query >answer &&
        grep -qF -- "$2" answer
}
eventually 60 answers 'ddfa_band{job="ddfa"}' ',"3"]'
answers 'count(ddfa_interference_dbm == -95)' ',"4"]'
answers ddfa_info ddfa_info
# shellcheck disable=SC2016
json_is answer '.data.result[0].metric.name == $name' --arg name "$name"
eventually 30 answers 'increase(ddfa_scans_total[1m]) > 0' '"value"'
eventually 30 answers 'ALERTS{alertname="DdfaDeaf"}' '"code":"alone"'
answers 'count(ALERTS)' ',"1"]'

step "every query of the dashboard gives a series, over time as well as now"
jq -r '.panels[].targets[].expr' "$DDFA_SOURCE/etc/dashboard.json" >queries
(($(wc -l <queries) >= 4)) || fail "the dashboard has no queries"
while read -r query; do
    answers "$query" '"value"' || fail "$query: $(cat answer)"
    curl -fsS --noproxy '*' --data-urlencode "query=$query" -d "start=$((EPOCHSECONDS - 60))&end=$((EPOCHSECONDS + 1))&step=1" \
        http://127.0.0.1:9090/api/v1/query_range | input_is '.data.result | length == 1'
done <queries
answers ddfa_own_interference_dbm ',"-95"]'

step "a failed reload raises an alert, and every rule is evaluated without an error"
echo 'bnads = 1' >>a.conf
exits 1 ctl a reload
eventually 30 answers 'ALERTS{alertname="DdfaReloadFailed"}' pending
curl -fsS --noproxy '*' http://127.0.0.1:9090/api/v1/rules >rules
json_is rules "[.data.groups[].rules[].health] == [range($(grep -c 'alert:' "$DDFA_SOURCE/etc/alerts.yml")) | \"ok\"]"
stop a
eventually 30 answers 'ALERTS{alertname="DdfaDown"}' pending
