#!/bin/bash
# The hooks that ddfa ships, called by hand as the daemon calls them.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need tc socat
hooks=$DDFA_SOURCE/hooks

mkdir /run/netns
ip netns add member
ip link add name cell up type veth peer name cell netns member
ip address add 10.1.0.1/24 dev cell
ip -n member address add 10.1.0.2/24 dev cell
ip -n member link set cell up
tc qdisc add dev cell root handle 1: htb || skip "this kernel has no htb"
export DDFA_BAND=6

# shapes CAPACITY BANDWIDTH RATE
shapes() {
    DDFA_CAPACITY=$1 "$hooks/shape" cell "$2" scanned
    tc class show dev cell >classes
    says " rate $3 " classes
}

step "the rate is the capacity times the bandwidth"
shapes 4.000000 500kHz 2Mbit
shapes 3.000000 '0.5 MHz' 1500Kbit
shapes 4.000000 500000 2Mbit
shapes 31.250000 160MHz 5Gbit
shapes 0.000144 500k 1Kbit

step "each explains itself"
for hook in announce follow shape; do
    exits 0 "$hooks/$hook" --help
    says "/usr/share/ddfa/hooks/$hook " out
done

step "it says what is wrong"
DDFA_CAPACITY=1 exits 1 "$hooks/shape" cell 2Mbit scanned
says 'like 500kHz' err
DDFA_CAPACITY=1 exits 1 "$hooks/shape" absent 1MHz scanned
says 'no interface "absent"' err
DDFA_CAPACITY=1 exits 1 setpriv --bounding-set=-net_admin "$hooks/shape" cell 1MHz scanned
says 'shape.conf' err
exits 0 "$hooks/shape" cell 1MHz moved
exits 1 "$hooks/shape" cell 1MHz scanned
says 'DDFA_CAPACITY is empty' err
exits 1 "$hooks/announce" 10.9.9.255 touch scanned
says 'cannot send to 10.9.9.255 with socat: Network is unreachable' err
[[ -e scanned ]] || fail "the next hook did not run"

step "a member hears of a move through a link that is jammed and full"
# shellcheck disable=SC2016
ip netns exec member "$hooks/follow" 10.1.0.1 sh -c 'echo "$0 $DDFA_BAND $DDFA_NEW_BAND $DDFA_SINR_DB" >>events' \
    >follow.log 2>&1 &
follower=$!
listening() { [[ $(ip netns exec member ss -Hlun sport 47701) ]]; }
eventually 20 listening
head -c 100000 /dev/zero | socat -u -b 1000 - UDP4-DATAGRAM:10.1.0.255:9,broadcast
DDFA_NEW_BAND=11 DDFA_SINR_DB=-40.00 "$hooks/announce" 10.1.0.255 moving
eventually 20 grep -x 'moving 6 11 -40.00' events
tc -s qdisc show dev cell >queues
grep -qE 'backlog [0-9]{4,}b' queues || fail "the link was not full: $(<queues)"

step "the jam's last packet does not block the link afterwards"
shapes 4.000000 500kHz 2Mbit
tc -s class show dev cell >classes
! grep -E 'tokens: -' classes || fail "the class is still in debt"

step "it takes only well-formed lines, and only from its head"
ip address add 10.1.0.9/24 dev cell
echo 'ddfa moved band=99' | socat -u - UDP4-DATAGRAM:10.1.0.2:47701,bind=10.1.0.9
printf '%s\n' 'ddfa moved band=eleven' 'ddfa landed band=1' 'hello' 'ddfa scanned band=6 later=word' |
    socat -u - UDP4-DATAGRAM:10.1.0.2:47701
DDFA_BAND=11 "$hooks/announce" 10.1.0.2 moved
eventually 20 grep '^moved 11' events
[[ $(xargs <events) == 'moving 6 11 -40.00 scanned 6 moved 11' ]] || fail "it ran the hook for: $(<events)"
printf 'the head is %s\n' 'on band 6' 'about to move to band 11' 'on band 6' 'on band 11' | diff - follow.log

step "a signal ends all of it"
kill "$follower"
vacant() { [[ ! $(ip netns pids member) ]]; }
eventually 20 vacant
