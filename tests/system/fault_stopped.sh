#!/usr/bin/env bash
# A daemon that is stopped for a minute discards the scan that it slept through, and the site goes on.
# shellcheck source=tests/system/site.sh
. "$(dirname "$0")/site.sh"

need ss

members 5
member 5 multicast.burst_interval=50ms multicast.dwell=1s allocator.scan_interval=100ms
minimum

queued_bytes() {
    ss -Hulnp | awk -v owner="pid=${pid_of[c5]}," 'index($0, owner) { sum += $2 } END { print sum + 0 }'
}
# Bursts pile up at a stopped daemon only during a scan.
is_scanning() {
    local before
    before=$(queued_bytes)
    for _ in {1..20}; do
        (($(queued_bytes) > before)) && return
    done
    return 1
}
# The signal must find it well inside a scan.
stop_in_scan() {
    kill -STOP "${pid_of[c5]}"
    is_scanning && return
    kill -CONT "${pid_of[c5]}"
    return 1
}
discarded=$(field c5 '.discarded_scans | add')
eventually 20 stop_in_scan
stopped_at=$SECONDS

step "the others carry on without it"
minimum c0 c1 c2 c3 c4
exits 1 ctl c5 --timeout 200ms status && says "did not answer in time" err
# The minute is the fault itself, not a wait for some condition.
sleep "$((60 - (SECONDS - stopped_at)))"

step "it comes back"
kill -CONT "${pid_of[c5]}"
eventually 20 status_is c5 "(.discarded_scans | add) > $discarded"
minimum
stop_all
