# shellcheck shell=bash
# Sourced after lib.sh. Hosts are network namespaces whose eth0 is plugged into the bridge "lan", at the port that has
# the host's name.

# shellcheck source=tests/system/await.sh
source "$DDFA_SOURCE/tests/system/await.sh"

ip link add lan up type bridge mcast_snooping 0
mkdir /run/netns

declare -A number_of=()

# plug HOST: makes its eth0, with the addresses 10.77.0.N and fe80::N.
plug() {
    local number=${number_of[$1]}
    ip link add name "$1" up master lan type veth peer name eth0 netns "$1"
    ip -n "$1" -batch - <<END
link set eth0 addrgenmode none
link set eth0 up
address add 10.77.0.$number/24 dev eth0
END
    [[ ! -e /proc/net/if_inet6 ]] || ip -n "$1" address add "fe80::$number/64" dev eth0 nodad
}

# add_unplugged_host HOST
add_unplugged_host() {
    ip netns add "$1"
    number_of[$1]=$((${#number_of[@]} + 1))
}

# add_hosts HOST...
add_hosts() {
    local host
    for host; do
        add_unplugged_host "$host"
        plug "$host"
    done
}

# name_hosts HOST...: makes these the only names that can be looked up here, and keeps the resolver off the network.
name_hosts() {
    local host
    for host; do echo "10.77.0.${number_of[$host]} $host"; done >etc-hosts
    echo 'hosts: files' >etc-nsswitch
    mount --bind etc-hosts /etc/hosts
    mount --bind etc-nsswitch /etc/nsswitch.conf
}

# on HOST COMMAND...
on() {
    nsenter "--net=/run/netns/$1" "${@:2}"
}

# Makes the bridge snoop on IGMP and MLD, as its own querier.
snoop() {
    ip address add fe80::ffff/64 dev lan nodad
    ip link set lan type bridge mcast_snooping 1 mcast_query_response_interval 10 mcast_querier 1
}

# senders_to HOST COUNT: the numbers of the hosts that the next so many bursts at its port come from.
senders_to() {
    timeout 20 tcpdump -Z root -i "$1" -Q out -c "$2" -nt udp port 47700 2>/dev/null |
        sed -E 's/^IP6? [^ ]*[.:]([0-9]+)[.]47700 .*/\1/' | sort -nu
}

# tunnel HOST...: joins them by the VXLAN ddfa0, with the manual's own commands.
tunnel() {
    local host own all=()
    ip link add probe type vxlan id 1 dstport 4789 || skip "this kernel has no VXLAN"
    sed -n '/^ip link add ddfa0/,/^done/p' "$DDFA_SOURCE/docs/networks.md" >tunnel.sh
    for host; do all+=("10.77.0.${number_of[$host]}"); done
    for host; do
        own=10.77.0.${number_of[$host]}
        on "$host" env "own=$own" "peers=$(printf '%s\n' "${all[@]}" | grep -vxF "$own")" sh -e tunnel.sh
    done
}

# start_on HOST [SETTING]...: starts the daemon of that name there, on eth0, with the key in site.key.
start_on() {
    [[ -e site.key ]] || (umask 077 && ddfactl genkey >site.key)
    LAUNCH_PREFIX="nsenter --net=/run/netns/$1" \
        start "$1" multicast.interface=eth0 "multicast.key_file=$PWD/site.key" "${@:2}"
}

# warns NAME CODE: waits for that warning.
warns() {
    await "$1" "any(.warning_codes[]; . == \"$2\")"
}

# hears NAME COUNT: waits until the daemon hears that many others, and does not complain of silence.
hears() {
    await "$1" ".heard == $2 and
        all(.warning_codes[]; IN(\"alone\", \"only_rejected\", \"vanished\", \"interface\") | not)"
}

# settles POSITIONS: waits until the daemons named there form a settled site; see settled.jq.
settles() {
    local name names deadline=$((SECONDS + 120))
    mapfile -t names < <(jq -rn "$1 | keys[]")
    until
        for name in "${names[@]}"; do
            ctl "$name" --json wait --timeout 60s || fail "$name does not settle"
        done >site.json
        are_settled "$1" site.json
    do
        ((SECONDS < deadline)) || fail "the site does not settle: $(head -c 3000 site.json)"
        ctl "${names[0]}" scan >/dev/null
    done
}
