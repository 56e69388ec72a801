#!/bin/bash
# Two sites with different keys share a LAN, and one of them changes its key without a move.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lan.sh
source "$DDFA_SOURCE/tests/system/lan.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
need jq

umask 077
for key in old new other; do
    ddfactl genkey >"$key.key"
done
declare -A position_of=([a]="0,0" [b]="10,0" [c]="25,0")
ours='{"a": [0, 0], "b": [10, 0], "c": [25, 0]}'
add_hosts a b c x y

# start_with HOST KEY [EXTRA_KEY]: the keys arrive as systemd's credentials do, with a newline for none.
start_with() {
    mkdir -p "$1.files"
    cp "$2.key" "$1.files/key"
    if [[ -n ${3:-} ]]; then cp "$3.key" "$1.files/extra_key"; else echo >"$1.files/extra_key"; fi
    CREDENTIALS_DIRECTORY=$PWD/$1.files STATE_DIRECTORY=$PWD/$1.files \
        start_on "$1" multicast.key_file= cluster.bands=1,2 "cluster.position=${position_of[$1]}"
}

bands() {
    echo "$(field a .band) $(field b .band) $(field c .band)"
}

step "each site measures only itself, though they stand on the same spots"
for host in a b c; do
    start_with "$host" old
done
start_on x "multicast.key_file=$PWD/other.key" cluster.bands=1,2 cluster.position=0,0
start_on y "multicast.key_file=$PWD/other.key" cluster.bands=1,2 cluster.position=10,0
settles "$ours"
settles '{"x": [0, 0], "y": [10, 0]}'
for host in a x; do
    await "$host" '.bursts.rejected.key > 0 and all(.warning_codes[]; . != "only_rejected")'
done
stop x
stop y

step "three rounds of restarts"
before=$(bands)
for keys in "old new" "new old" "new"; do
    for host in a b c; do
        stop "$host"
        # shellcheck disable=SC2086
        start_with "$host" $keys
        hears "$host" 2
        [[ $(bands) == "$before" ]] || fail "bands went from $before to $(bands) with the keys $keys on $host"
    done
done
settles "$ours"
for host in a b c; do
    status_is "$host" '.bursts.rejected.key == 0 and .switches == 0'
done

step "the old key is now refused"
stop c
start_with c old
warns c only_rejected
hears a 1
stop_all

step "outside systemd, the manual's three rounds need only a reload each"
for host in a b; do
    install -D old.key "$host.etc/ddfa.key"
    start_on "$host" "multicast.key_file=$PWD/$host.etc/ddfa.key" "multicast.extra_key_file=$PWD/$host.etc/extra.key" \
        "cluster.position=${position_of[$host]}"
done
mapfile -t rounds < <(blocks docs/networks.md sh "Changing the key")
((${#rounds[@]} == 3)) || fail "the manual has ${#rounds[@]} rounds"
for round in "${rounds[@]}"; do
    for host in a b; do
        HOME=$PWD env -C "$host.etc" sh -ec "$round"
        exits 0 ctl "$host" reload
        scans_pass a 1
    done
done
cmp new.key a.etc/ddfa.key
for host in a b; do
    await "$host" '.heard == 1 and .bursts.rejected.key == 0 and .site.extra_key == "none"'
done
stop_all
