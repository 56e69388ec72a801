#!/usr/bin/env bash
# Junk on the network is counted, never becomes energy, and never causes a move.
# shellcheck source=tests/system/site.sh
. "$(dirname "$0")/site.sh"

(umask 077 && ddfactl genkey >key)
capped --nofile=1024
# Any energy that got through on band 1 would send a to the empty band 3.
settings=(cluster.bands=1-3 multicast.key_file=key allocator.max_scan_interval=300ms)
place a 0 0 1 "${settings[@]}" cluster.initial_band=1
place b 9 0 1 "${settings[@]}" cluster.initial_band=2
minimum

# endure KIND FILTER: sends that kind on band 1 until the filter holds for a's status.
endure() {
    step "$1"
    tool burst "$1" 1 60 key &
    eventually 50 status_is a "$2"
    status_is a '.bands[0].interference_dbm == -95'
    kill $!
    wait $! || true
}

# Unicast reaches only the socket that was bound last.
ctl a reload
endure unicast '.bursts.rejected.destination >= 20'
endure moved '.bursts.rejected.key >= 20'
endure newer '.bursts.rejected.version >= 20'
endure absurd '.bursts.rejected.values >= 40'
endure junk '.bursts.rejected.malformed >= 20000'
endure wrong_key '.bursts.rejected.key >= 20000'

step "replays of an emitter that has been heard"
tool burst honest 3 60 key &
eventually 20 status_is a '.heard == 2'
scans_pass a 2
kill $!
eventually 20 status_is a '.heard == 1'
endure replayed '.bursts.rejected.stale >= 40'

minimum
(($(total .switches) == 0)) || fail "junk caused a move"
(($(wc -l <a.log) <= 15)) || fail "the log is not limited"
stop_all

step "scans that overflow are discarded and slowed, and the status says so"
start small cluster.initial_band=1 multicast.key_file=key multicast.dwell=20s allocator.scan_interval=20ms
# Datagrams pile up while it is stopped, for less time than would count as a stall.
overflow() {
    kill -STOP "${pid_of[small]}"
    (tool burst junk 1 0.1)
    kill -CONT "${pid_of[small]}"
    status_is small '.warning_codes == ["overloaded"] and .scan_interval_s > 0.02'
}
eventually 60 overflow
status_is small '.discarded_scans.overflowed >= 3 and .switches == 0'
stop_all

step "more emitters than the limit"
start crowded cluster.initial_band=1 multicast.key_file=key multicast.dwell=10min allocator.scan_interval=1ms
tool burst crowd 1 60 key &
eventually 60 status_is crowded '.warnings | any(test("more than 32768 senders"))'
kill $!
status_is crowded '.bursts.rejected.too_many > 0 and .scans == 0 and .discarded_scans.failed > 0'
stop_all
