#!/bin/bash
# ddfactl history and watch, across restarts of the daemon.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

exits 2 ddfactl status --follow && says "--follow goes with watch" err
exits 1 ctl a watch --follow --timeout 300ms && says "no ddfad is running" err

step "watch --follow waits for the daemon, and outlives both a stop and a crash"
ddfactl -s a.sock --json watch --follow >watched 2>watch.log &
watcher=$!
for end in stop crash; do
    start a daemon.state_file=state.json "cluster.name=$end"
    eventually 20 jq -es "any(.name == \"$end\")" watched
    if [[ $end == stop ]]; then
        ctl a pin 2 >/dev/null
        ctl a pin 3 >/dev/null
        ctl a --json history >before.json
    fi
    "$end" a
done
start a daemon.state_file=state.json
eventually 20 jq -es '.[-1].name == "a"' watched
kill "$watcher"
jq -es 'all(.time - now | fabs < 600) and (map(.time) | . == sort and .[0] < .[-1])' watched >/dev/null ||
    fail "the statuses lack the wall time"
[[ $(grep -c 'closed the connection; waiting for it' watch.log) == 2 ]] || fail "not one line for each restart"
exits 0 ctl a watch --follow --timeout 1s && says "a: band 3" out

step "the history keeps its moves and their dates"
ctl a --json history >after.json
# shellcheck disable=SC2016
json_is after.json '($before[0].moves | map(del(.age_s))) as $old | ($old | length >= 2)
    and (.moves[:$old | length] | map(del(.age_s))) == $old' --slurpfile before before.json
TZ=XXX+7 exits 0 ctl a history
grep -E "^$(TZ=XXX+7 date -d "@$(jq '.moves[-1].time' before.json)" '+%F %T') .* 2 +3 +where it is pinned$" out
stop a

step "so does an upgrade from release 0.2.0"
cp "$DDFA_SOURCE/tests/released/history-0.2.0.json" state.json
start a daemon.state_file=state.json
TZ=UTC exits 0 ctl a history
grep -E '^2026-12-24 18:47:24 .* 3 \(-70.00 dBm\) +2 \(-90.00 dBm\) +which is quieter$' out
stop a
