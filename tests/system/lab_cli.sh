#!/bin/bash
# ddfalab's command line without live sites: sim, export, and errors.
# shellcheck disable=SC2016 source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"

step "one seed gives one output, byte for byte"
for copy in a b; do
    ddfalab sim random:10 --seed 7 --runs 3 --start random --json --csv $copy.csv --report $copy.html >$copy.json
done
for kind in json csv html; do
    cmp a.$kind b.$kind
done
ddfalab sim random:10 --seed 9 --start random --json >ninth.json
tail -n 1 a.json | cmp - ninth.json
! head -n 1 a.json | cmp -s - ninth.json || fail "the seed changes nothing"

step "the CSV reads back as a site that is already settled"
ddfalab sim - --json --reference none <a.csv >again.json
json_is again.json '.switches == 0 and .interference == $first[0].interference' --slurpfile first a.json

step "the summary"
exits 0 ddfalab sim line:10 --bands 2
says "in a local minimum" out
says "the proven optimum" out
exits 1 ddfalab sim grid:5x5 --timeout 100ms
says "Not settled" out

step "exported files start real daemons that measure the site"
printf '%s\n' 'name;x;y;tx_power;band' '"Tor #1; ""Nord""";0;0;;6' '../Hof;3,0;4,0;20 dBm;6' >site.csv
exits 0 ddfalab export site.csv --out deploy/new --bands 1,6 --set allocator.margin=1dB --set allocator.margin=60dB \
    --set channel.noise_floor=-30dBm
[[ $(stat -c %a deploy/new/ddfa.key) == 600 ]] || fail "the key is open to others"
for name in tor-1-nord hof; do
    ddfad -c deploy/new/$name.conf --check
    ddfad -c deploy/new/$name.conf --set "daemon.socket=$PWD/$name.sock" --set allocator.scan_interval=200ms 2>$name.log &
    pid_of[$name]=$!
done
eventually 30 status_is tor-1-nord '.name == "Tor #1; \"Nord\"" and .band == 6 and .settled
    and (.bands[1].interference_dbm - 6.0217 | fabs) < 0.001'
stop_all

step "export overwrites nothing unasked, and never the key"
cp deploy/new/ddfa.key first.key
exits 1 ddfalab export site.csv --out deploy/new --bands 1,6
says "--force" err
says "60dB" deploy/new/hof.conf
exits 0 ddfalab export site.csv --out deploy/new --bands 1,6 --force
! grep -q 60dB deploy/new/hof.conf || fail "--force kept the old file"
cmp first.key deploy/new/ddfa.key

step "a host finds its file by its name"
long=gke-production-europe-west1-default-pool--3f9a1c7e-x2k9.c.example-project.internal
printf '%s\n' name,x,y "$long,0,0" Mill.Example,9,0 mill.example,5,5 ..,7,7 >nodes.csv
exits 0 ddfalab export nodes.csv --out nodes --bands 1,6 --set radio.type=wifi
says "will not start without wifi.interface" out
exits 0 ddfad --check -c nodes/mill.example.conf --set wifi.interface=wlan0
[[ ! -s err ]] || fail "an exported file draws a warning: $(<err)"
[[ $(cd nodes && LC_ALL=C ls -A) == "$(printf '%s.conf\n' cluster-4 "$long" mill.example-2 mill.example)" ]] ||
    fail "wrong names: $(ls -A nodes)"

step "each host gets the links that end at it"
printf '%s\n' src,dst,rssi 'a,"b,c",-50' 'a,"b,c",-52' '"b,c",a,-60' >links.csv
exits 0 ddfalab export links.csv --out linked
printf '%s\n' src,dst,rssi '"a","b,c",-51' | cmp - linked/b-c.links
ddfad -c linked/b-c.conf --check

step "errors name the cure"
printf '%s\n' x,y 1,2 3,four >bad.csv
while IFS='|' read -r status text arguments; do
    read -ra words <<<"$arguments"
    exits "$status" ddfalab "${words[@]}"
    says "$text" err
    [[ ! -s out ]] || fail "ddfalab $arguments wrote to standard output"
done <<'END'
2|give a command|
2|did you mean export?|exprot line:3
2|a command must come before the site|grid:3x3
2|needs a site|sim
2|did you mean --bands?|sim line:3 --band 3
2|not a count from 2 to 64|sim line:3 --bands 1
2|only to run|sim line:3 --keep
2|--churn needs --duration|run line:3 --churn 1
2|did you mean allocator.margin?|sim line:3 --set allocator.margn=1
2|multicast radio only|run line:3 --set radio.type=exec
2|run sets it|run line:3 --set multicast.interface=lo
2|run sets it|run line:3 --set daemon.state_file=state
2|--out DIR|export line:3
2|2000000|sim grid:100000x100000
1|did you mean a site such as grid:10x10?|sim gird:3x3
1|line 3|sim bad.csv
1|--skip-bad-rows|run bad.csv
1|the site's own file|sim site.csv --bands 1,6 --csv site.csv
1|the site's own file|sim site.csv --bands 1,6 --trace site.csv
1|--csv and --trace both name|sim line:3 --csv both.csv --trace ./both.csv
2|paper takes channel.path_loss_exponent|paper --out figures --set allocator.margin=1dB
1|cannot write|run line:3 --report missing/page.html
END
exits 0 ddfalab sim bad.csv --skip-bad-rows
exits 1 bash -c 'ddfalab sim line:3 >/dev/full'

step "the manual has every option"
for command in run sim export paper advise compare; do
    ddfalab $command --help
done | grep -oE -- '^  --[a-z-]+' | sort -u >options
sed 's/\\-/-/g' "$DDFA_SOURCE/man/ddfalab.1" >manual
(($(wc -l <options) > 20)) || fail "--help lists too few options"
while read -r option; do
    says "$option" manual
done <options
