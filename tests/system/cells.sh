#!/bin/bash
# With multicast.cells, a host receives only its neighbourhood, and measures all of it.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lan.sh
source "$DDFA_SOURCE/tests/system/lan.sh"
need jq tcpdump
[[ -e /proc/net/if_inet6 ]] || skip "this kernel has no IPv6"

step "what cannot work is refused by its cause"
exits 1 ddfad --check --set multicast.cells=yes
says "needs channel.range" err
exits 1 ddfad --check --set multicast.cells=yes --set channel.range=9 --set channel.links_file=x
says "channel.links_file" err
exits 1 ddfad --check --set multicast.cells=yes --set channel.range=9 --set multicast.group=239.255.250.0
says "no room" err

snoop
add_hosts a b c far
CELLS=(multicast.cells=yes channel.range=30 cluster.bands=101-164 cluster.initial_band=164)

# These three are within range of each other, in three cells around the origin.
start_site() {
    start_on a "${CELLS[@]}" cluster.position=-1,-1 "$@"
    start_on b "${CELLS[@]}" cluster.position=9,-1 "$@"
    start_on c "${CELLS[@]}" cluster.position=9,14 "$@"
}
positions='{"a": [-1, -1], "b": [9, -1], "c": [9, 14]}'

only_gets() {
    [[ $(senders_to "$1" 40 | xargs) == "$2" ]]
}

for group in 239.255.77.0 ff12::ddfa:0; do
    step "a snooping bridge, with $group"
    start_site "multicast.group=$group"
    printf '[cluster]\nposition = 500, 0\n' >far.conf
    start_on far "${CELLS[@]}" "multicast.group=$group" --config=far.conf
    settles "$positions"
    eventually 30 only_gets a "2 3"
    warns far alone
    says "multicast.cells on and the same channel.range" far.log

    step "a reload moves the memberships"
    printf '[cluster]\nposition = 0, 0, 5\n' >far.conf
    ctl far reload
    hears far 3
    hears a 3
    (($(ip -n far maddress show dev eth0 | grep -cE 'inet +239[.]|inet6 ff12') == 9)) || fail "old groups are left"
    stop_all
done

step "VXLAN"
tunnel a b c
start_site multicast.interface=ddfa0
settles "$positions"
stop_all

step "daemons that disagree"
start narrow "${CELLS[@]}" cluster.position=35,0
start wide "${CELLS[@]}" cluster.position=40,0 channel.range=50
start plain "${CELLS[@]}" multicast.cells=no
for name in narrow wide plain; do
    warns "$name" cells
done
stop_all

step "the lab turns them on where they pay, and export passes them on"
exits 0 ddfalab run line:30 --bands 2 --set channel.range=2 --reference none --json
says 'this run uses --set multicast.cells=yes' err
json_is out .local_minimum
exits 0 ddfalab export line:3 --set channel.range=2 --set multicast.cells=yes --out fleet
says 'cells = yes' fleet/c1.conf
