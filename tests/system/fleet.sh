#!/bin/bash
# ddfactl fleet and ddfactl heard find each unhappy host of a LAN, and the hosts themselves warn.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lan.sh
source "$DDFA_SOURCE/tests/system/lan.sh"
need jq python3

hosts=(a b c d e x y)
add_hosts "${hosts[@]}"
ip address add 10.77.0.254/24 dev lan
name_hosts "${hosts[@]}"
(umask 077 && ddfactl genkey >wrong.key)

# serve HOST X [SETTING]...
serve() {
    start_on "$1" daemon.metrics_listen=:9477 "cluster.position=$2,0" "${@:3}"
}

# codes_are JSON HOST...: the codes of each host's problems, but for one that a busy test machine may cause.
codes_are() {
    exits 1 ddfactl --json fleet "${@:2}"
    jq -sc 'map(.problem_codes - ["overloaded"])' out | input_is ". == $1" || fail "other problems than $1: $(jq -c .problems out)"
}

step "a healthy fleet"
serve a 0 cluster.initial_band=1
serve b 10 cluster.initial_band=2
serve c 100 cluster.initial_band=3 cluster.bands=4,3,2,1
for host in a b c; do hears "$host" 2; done
eventually 30 ddfactl fleet a b c
ctl b --json status | jq '.warnings = [] | .warning_codes = []' >status.json
exits 0 ddfactl fleet a b:9477 10.77.0.3
grep -qE '^b:9477 +b +2 +[a-z ]+ -95.0 dBm +2 +0 +[0-9.]+ +none$' out || fail "no row for b: $(cat out)"
printf '\xef\xbb\xbf# the site\r\nhttp://c:9477/metrics\r\n\r\n"a", b # near\r\n' >list
exits 0 ddfactl --json fleet -f list
jq -s . out | input_is 'map([.host, .status.name, .problems]) == [["http://c:9477/metrics", "c", []], ["a", "a", []], ["b", "b", []]]'
put named.csv 'Our site,,' '' name,x,y b,10,0 '' ,, a,0,0
put addresses.csv 'sep=;' 'Name;"Room; floor";IP' 'Gate #1;"hall; 2";10.77.0.2' ';;"10.77.0.1:9477"'
put heading.txt Host 'b # near' a
for table in named.csv addresses.csv heading.txt; do
    exits 0 ddfactl --json fleet -f $table && says "the hosts are in the column" err
    jq -s . out | input_is 'map(.status.name) == ["b", "a"]'
done
[[ ! -e /proc/net/if_inet6 ]] || { ip address add fe80::ffff/64 dev lan nodad && eventually 20 ddfactl fleet 'fe80::1%lan' '[fe80::2%lan]:9477'; }

step "the fingerprint is a keyed hash of a fixed text"
python3 -c 'import base64, hashlib
print(hashlib.blake2b(b"ddfa key fingerprint", key=base64.b64decode(open("site.key").read()), digest_size=16).hexdigest()[:16])' >fingerprint
status_is a ".site.key == \"$(<fingerprint)\" and .site.extra_key == \"none\""

step "heard lists the loudest first"
exits 0 ctl a --json heard
json_is out '(.heard | map([.address, .band, (.power_dbm | round), .position])) ==
    [["10.77.0.2", 2, -20, [10, 0, 0]], ["10.77.0.3", 3, -40, [100, 0, 0]]] and .heard[0].age_s < 30 and .rejected == []'
exits 0 ctl a heard && says "-20.0 dBm" out && says "$(printf b | b2sum -l 128 | cut -c 1-16)" out

step "another channel model, other bands, a neighbour's name, and a host that is down"
serve d 30 channel.path_loss_exponent=3
serve e 40 cluster.bands=1-5 cluster.initial_band=4 radio.dry_run=yes cluster.name=a
for host in a b c d e; do hears "$host" 4; done
codes_are '[["repeated_name"], [], [], ["differs"], ["repeated_name", "differs"], ["down"], ["down"]]' a b c d e x unknown
says "channel.path_loss_exponent differs from most (3 instead of 2)" out
says "cannot look up its name" out
says "5 of 7 hosts have a problem" err
codes_are '[["differs"], ["differs"]]' c d

step "two hosts share a wrong key"
serve x 50 "multicast.key_file=$PWD/wrong.key"
serve y 60 "multicast.key_file=$PWD/wrong.key"
for host in x y; do await "$host" '.heard == 1 and (.warnings | any(test("5 of 6 senders")))'; done
await b '.bursts.rejected.key > 0'
scans_pass b 1
codes_are '[[], [], [], ["mostly_rejected", "differs"], ["mostly_rejected", "differs"]]' a b c x y
exits 0 ctl b --json heard
json_is out '.rejected | map([.address, .reason]) | sort == [["10.77.0.6", "key"], ["10.77.0.7", "key"]]'
exits 0 ctl b heard && says 10.77.0.7 out
stop y
await x '.warning_codes == ["only_rejected"]'
codes_are '[[], [], ["deaf", "only_rejected", "differs"]]' b c x
stop x

step "half may leave, but not most"
stop e
stop d
await a '.heard == 2 and .warnings == []'
stop c
await a '.heard == 1 and .warning_codes == ["mostly_vanished"]'
exits 0 ctl a --json heard && json_is out '.heard | length == 1'
exits 0 ctl a reload
await a '.warnings == []'

step "a table of links gives the names"
put links.csv src,dst,rssi b,c,-61
serve c 0 "channel.links_file=$PWD/links.csv"
hears c 1
exits 0 ctl c --json heard && json_is out '.heard | map([.name, (.power_dbm | round)]) == [["b", -61]]'

step "real radios are compared by the bands that they were given"
put readings '11 -80' '12 -70'
start zigbee radio.type=exec cluster.bands=12,11 radio.dry_run=yes 'exec.scan_command=cat readings'
status_is zigbee '.site == {"cluster.bands": "11, 12"}'
stop zigbee

step "a reply that is huge, slow or not ours spoils only its own row"
kinds=(good silent trickle hang_up cut huge endless_body endless_header endless_chunk ssh old empty html other_json nested odd good)
python3 -B "$DDFA_SOURCE/tests/system/tools/fake_hosts.py" status.json 9000 "${kinds[@]}" >fakes.log 2>&1 &
eventually 20 grep ready fakes.log
seq -f 127.0.0.1:%g 9000 $((8999 + ${#kinds[@]})) >list
ddfactl fleet -f list >table 2>table.log &
table=$!
codes_are '[[]] + [range(4) | ["down"]] + [range(10) | ["bad_reply"]] + [["warning"], []]' -f list
(($(grep -c "too large" out) == 4)) || fail "not all were cut short: $(jq -c .problems out)"
wait "$table" || true
(($(wc -l <table) == 1 + ${#kinds[@]} && $(tail -n 1 table | wc -c) < 120)) || fail "the rows are spoilt: $(cat table)"
! grep -q $'\e' table || fail "an escape sequence reached the output"

step "more hosts than open files"
yes b | head -n 100 >list || true
(ulimit -n 40 && exits 1 ddfactl --json fleet -f - <list)
jq -s . out | input_is 'length == 100 and all(.status.name == "b")'

step "wrong usage"
exits 2 ddfactl fleet
exits 2 ddfactl status -f list
exits 2 ddfactl -i roof fleet a
for word in a:0 a:65536 a: '[::1' 10.0.7 9477 a/b https://a; do
    put list b "$word"
    exits 1 ddfactl fleet -f list && says "list:2: \"$word\" is not a host" err
done
put list unknown host
exits 1 ddfactl fleet -f list && says '2 of 2 hosts' err
put list room,host hall,b cellar
exits 1 ddfactl fleet -f list && says 'list:3: the column "host" is empty' err
put list '# nobody'
exits 1 ddfactl --json fleet -f list && json_is out '.error | test("lists no hosts")'
stop_all
