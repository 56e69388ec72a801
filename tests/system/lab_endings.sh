#!/bin/bash
# However a run ends, it says why and leaves no daemon and no folder.
# shellcheck disable=SC2016 source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lab_lib.sh
source "$(dirname "$0")/lab_lib.sh"

step "kill -9"
lab killed grid:3x2 --duration 200s
eventually 60 grep -q settled killed.log
daemons_number 6 || fail "there is not one daemon for each cluster"
kill -KILL "${pid_of[killed]}"
eventually 20 nothing_is_left

step "kill -9 of the whole process group, while daemons are still starting"
LAUNCH_PREFIX=setsid lab early grid:6x6 --duration 200s
eventually 60 compgen -G 'tmp/*/c1.sock'
kill -KILL -- "-${pid_of[early]}"
eventually 20 nothing_is_left

step "Ctrl-C still gives a result"
lab interrupted grid:3x2 --duration 200s --set allocator.scan_interval=100s
eventually 60 grep -q settled interrupted.log
kill -INT "${pid_of[interrupted]}"
lab_ends interrupted 1
json_is interrupted.json '.interrupted and (.settled | not) and (.clusters | length) == 6'
nothing_is_left || fail "Ctrl-C left something"

step "a timeout"
lab late line:3 --timeout 200ms
lab_ends late 1
json_is late.json '(.settled or .interrupted | not) and .end_time_s >= 0.2'

step "a daemon that dies is named, with its log"
lab bereft line:2 --duration 200s
eventually 60 grep -q settled bereft.log
kill -KILL "$(grep -l 'c2[.]conf' /proc/[0-9]*/cmdline 2>/dev/null | cut -d/ -f3 | head -n 1)"
lab_ends bereft 1
says "the daemon c2 died of signal 9" bereft.log
says "c2.log: " bereft.log
nothing_is_left || fail "a death left something"

step "daemons that cannot scan end the run early, with their warning"
lab deaf line:2 --duration 200s
eventually 60 grep -q settled deaf.log
nsenter --net --target "$(daemons | head -n 1)" ip link set lo down
lab_ends deaf 1
says "cannot scan; interface lo is down" deaf.log
nothing_is_left || fail "deaf daemons left something"

step "a daemon that cannot start is named"
exits 1 ddfalab run grid:5x5 --set multicast.group=ff12::1
says "does not work on lo" err
says "the daemon c1 exited with status" err
nothing_is_left || fail "a failed start left something"

step "--keep"
lab kept line:3 --bands 3 --keep
eventually 60 grep -q 'ddfactl.* status' kept.log
json_is kept.json '.settled and .interference == 0'
bash -c "$(grep 'ddfactl.* status' kept.log) --json" >status.json
json_is status.json '.name == "c1" and .settled and .band == $result[0].clusters[0].band' --slurpfile result kept.json
kill -INT "${pid_of[kept]}"
lab_ends kept 0
nothing_is_left || fail "--keep left something"

step "limits are refused before anything starts"
exits 1 ddfalab run grid:100x100
says "the limit of run is 5000" err
(ulimit -Sn 30 && exits 1 ddfalab run line:40 --timeout 1ms --reference none --json)
json_is out '(.clusters | length) == 40'
(ulimit -n 30 && exits 1 setpriv --bounding-set -sys_resource ddfalab run line:40)
says "ulimit -Hn" err
