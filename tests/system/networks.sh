#!/bin/bash
# Sites settle over IPv6, and over VXLAN where the network carries no multicast.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lan.sh
source "$DDFA_SOURCE/tests/system/lan.sh"
need jq nft
[[ -e /proc/net/if_inet6 ]] || skip "this kernel has no IPv6"

positions='{"a": [0, 0], "b": [10, 0], "c": [25, 0]}'
add_hosts a b c

start_site() {
    start_on a cluster.bands=1,2 cluster.initial_band=1 cluster.position=0,0 "$@"
    start_on b cluster.bands=1,2 cluster.initial_band=1 cluster.position=10,0 "$@"
    start_on c cluster.bands=1,2 cluster.initial_band=1 cluster.position=25,0 "$@"
}

step "IPv6"
start_site multicast.group=ff12::ddfa:0
settles "$positions"
ip -n a -6 maddress show dev eth0 >groups
says ff12::ddfa:2 groups
stop_all

step "a network like a cloud's leaves everyone alone"
for host in a b c; do
    on "$host" nft 'add table ip cloud; add chain ip cloud in { type filter hook input priority 0; };
        add rule ip cloud in iifname eth0 ip daddr 224.0.0.0/4 drop'
done
start_site
warns a alone
stop_all

step VXLAN
tunnel a b c
start_site multicast.interface=ddfa0
settles "$positions"
stop_all
