#!/bin/bash
# What `ddfalab export` says when it is run again, and the jammers that it writes.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

step "exporting again says what would change, and then what did"
put site.csv name,x,y gate,0,0 barn,40,10 mill,90,0
FIRST=(--out site --bands '1,6,11' --set multicast.interface=eth0)
exits 0 ddfalab export site.csv "${FIRST[@]}"
! grep -E 'Compared|not part' out || fail "a first export has nothing to compare with"
exits 0 ddfalab export site.csv "${FIRST[@]}" --force
says "already had these very settings" out
cp -r site before
put site.csv name,x,y gate,0,0 barn,45,10 well,9,9
for run in 'err 1' 'out 0 --force'; do
    diff -r before site
    read -r stream status force <<<"$run"
    exits "$status" ddfalab export site.csv --out site --set allocator.hold=1min ${force:+"$force"}
    says 'cluster.bands: "1, 6, 11" becomes "1, 2, 3, 4" (gate.conf, barn.conf)' "$stream"
    says 'multicast.interface: "eth0" is dropped (gate.conf, barn.conf)' "$stream"
    says 'allocator.hold: "1min" is added (gate.conf, barn.conf)' "$stream"
    says 'cluster.position: "40, 10" becomes "45, 10" (barn.conf)' "$stream"
    says 'it is new (well.conf)' "$stream"
    grep -qx '  mill.conf' "$stream" || fail "the removed host's file is not named: $(<"$stream")"
done
cmp before/mill.conf site/mill.conf

step "files that were edited, and names that are not ours, stay text"
printf '[Allocator]\r\nMargin = "3dB\033[2J"\r\n' >>site/gate.conf
echo '[broken' >site/barn.conf
echo '# by hand' >>site/well.conf
touch site/$'old\033[2J.links'
exits 0 ddfalab export site.csv --out site --set allocator.hold=1min --force
says 'allocator.margin: "3dB\x1b[2J" is dropped (gate.conf)' out
says 'cannot be read, and is replaced (barn.conf)' out
says 'only comments or layout change (well.conf)' out
says 'old\x1b[2J.links' out

step "a large site gets a short list"
exits 0 ddfalab export random:50 --out large
exits 0 ddfalab export random:50 --out large --seed 2 --force
[[ $(grep -c 'cluster.position: .* and 45 more)' out) == 1 ]] || fail "$(<out)"

step "links are compared too"
put links.csv src,dst,rssi a,b,-50 b,a,-50 a,c,-70
exits 0 ddfalab export links.csv --out linked
put links.csv src,dst,rssi a,b,-55 b,a,-50
exits 0 ddfalab export links.csv --out linked --force
says 'they change (b.links)' out
says '  c.links' out

step "a jammer keeps its band beside a loud cluster, whatever the policy"
put site.csv name,x,y,tx_power,band interferer-1,0,0,40dBm,2
exits 0 ddfalab export site.csv --out jammed --policy anneal --set daemon.hook_command=false \
    --interferer x=10,y=0,band=2,power=10dBm
says 'interferer+1.conf is a jammer on band 2' out
start loud -cjammed/interferer-1.conf allocator.good_enough=100dBm daemon.hook_command=
start jammer -cjammed/interferer+1.conf allocator.scan_interval=20ms
eventually 30 status_is loud '(.bands[1].interference_dbm + 10 | fabs) < 0.01'
scans_pass jammer 12
status_is jammer '.band == 2 and .switches == 0 and (.warning_codes | index("hook_failed") | not)'
stop_all

step "one that needs a timetable, or a real radio, is refused"
exits 2 ddfalab export line:3 --out refused --interferer x=1,y=1,on=5s,off=5s
says "only a steady jammer" err
exits 2 ddfalab export line:3 --out refused --interferer x=1,y=1 --bands 1,6 --set radio.type=wifi
says "only the multicast radio" err
[[ ! -e refused ]] || fail "a refused export wrote files"
