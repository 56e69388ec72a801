#!/bin/bash
# Plans are true to the radios' widths, parts of the spectrum and floors, and list only changes that help.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/manual.sh
source "$(dirname "$0")/manual.sh"
need jq

WIFI=(--set radio.type=wifi --set channel.path_loss_exponent=3)

# plan BANDS HEADER ROW...: leaves the site in site.csv, and the JSON in out.
plan() {
    put site.csv "${@:2}"
    exits 0 ddfalab sim site.csv --bands "$1" "${WIFI[@]}" --json
}

step "wide channels overlap"
plan 36,44,149 name,x,y,channel,width,tx_power a,0,0,36,80,17 b,10,0,44,80,17
json_is out '(.today.airtime - 0.5 | fabs) < 0.001 and [.today.changes[].to] == [149] and .today.plan.airtime > 0.999'
plan 44,149 name,x,y,channel,width,tx_power,fixed ours,0,0,149,20,17,no near,6,0,36,80,20,yes far,40,0,149,20,14,yes
json_is out '.today.changes == [] and .clusters[0].band == 149'
plan 36,149 name,x,y,channel,tx_power,fixed ours,0,0,36,17,no near,6,0,42,20,yes
json_is out '[.today.changes[] | .name, .to] == ["ours", 149]'

step "another primary channel is advised apart from the plan, since it gains no airtime"
plan 149,153,157,161 name,x,y,channel,width,tx_power,fixed ours,0,0,157,80,17,no near,6,0,153,80,20,yes
json_is out '.today.changes == [] and [.today.matches[] | .from, .to] == [157, 153]'

step "none moves to another part of the spectrum, and a radio that is off stays off"
plan 1,6,11 name,x,y,Band,Channel,tx_power 'a,0,0,2.4 GHz,1,17' 'a,0,0,5 GHz,36,17' 'a,0,0,6 GHz,5,17' \
    'b,10,0,2.4 GHz,6,17' 'b,10,0,6 GHz,1,17'
json_is out '.today.changes == [] and .today.airtime == 1 and [.clusters[].band] == [1, 36, 5, 6, 1]'
plan 1,6,36,44 name,x,y,channel,tx_power a,0,0,1,17 b,5,0,1,17 c,0,5,6,17 d,5,5,36,17
json_is out 'all(.today.plan.assignment, .reference.assignment, [.clusters[].band]; (.[:3] | max) <= 6 and .[3] >= 36)'
plan 1,6,11 name,x,y,channel a,0,0,1 b,10,0,1 c,5,0,off
json_is out '[.clusters[].name] == ["a", "b"] and (.today.changes | length) == 1'

step "what was assumed is said"
json_is out '.assumptions | any(test("20 MHz wide")) and any(test("sends at 0 dBm"))'
exits 0 ddfalab sim site.csv --bands 1,6,11 "${WIFI[@]}"
says 'Every access point is 20 MHz wide' out

step "no change is listed for nothing"
plan 1,6,11 name,x,y,channel,tx_power near1,0,0,1,17 near2,2,0,6,17 far1,25,0,11,17 far2,25,25,11,17 far3,0,25,11,17
json_is out '.today.changes == [] and .today.plan.airtime == .today.airtime'
plan 1-11 name,x,y,channel,tx_power a,0,0,1,17 b,10,0,1,17 c,0,10,6,17 d,10,10,11,17
json_is out '.today.changes == []'
json_is out '.reference.assignment == [1, 1, 6, 11]'

step "a table of links has today's channel and the width of src"
plan 36,44,149 src,dst,rssi,channel,width a,b,-60,36,80 b,a,-60,44,20
json_is out '(.today.airtime - 0.5 | fabs) < 0.001 and [.today.changes[].to] == [149]'

step "changes that --bands forces are named so, and are chosen together"
plan 1,6,11 name,x,y,channel,tx_power a,0,0,3,17 b,8,0,3,17 c,0,8,9,17
json_is out '[.today.changes[].required] == [true, true, true] and .today.plan.airtime > 0.999'
exits 0 ddfalab sim site.csv --bands 1,6,11 "${WIFI[@]}"
says '3 of the changes are required' out

step "one radio's gain is not lost among many fixed neighbours"
mapfile -t far < <(seq -f 'far,%g000,0,1,17,yes' 150)
plan 1,6,11 name,x,y,channel,tx_power,fixed ours,0,0,1,17,no near,5,0,1,17,yes "${far[@]}"
json_is out '[.today.changes[].name] == ["ours"]'

step "floors take away signal, and no access point gets the channel of the one below it"
plan 1,6,11 name,x,y,floor,channel,tx_power 1F-1,0,0,1,11,14 1F-2,25,0,1,11,14 1F-3,50,0,1,6,14 1F-4,75,0,1,1,14 \
    2F-1,0,0,2,1,14 2F-2,25,0,2,1,14 2F-3,50,0,2,11,14 2F-4,75,0,2,11,14
mv out floors.json
exits 0 ddfalab sim site.csv --bands 1,6,11 "${WIFI[@]}" --set channel.floor_loss=0dB --json
for result in floors.json out; do
    json_is "$result" '.today.plan.assignment | [.[:4], .[4:]] | transpose | all(.[0] != .[1])'
done
json_is floors.json ".today.airtime > $(jq .today.airtime out) + 0.1"

step "an office of mixed widths: the central plan leads, step by step, and reads back as the same site"
{
    echo name,x,y,floor,channel,width,tx_power
    channels=(36 40 44 48 149 153 157 161)
    for ((i = 0; i < 24; i++)); do
        echo "ap$i,$((i % 4 * 15)),$((i / 4 % 3 * 12)),$((i / 12)),${channels[i * i % 7]},$((20 << i % 3)),17"
    done
} >office.csv
OFFICE=(--bands "36,40,44,48,52,56,60,64,149,153,157,161" "${WIFI[@]}" --duration 1d --json)
ddfalab sim office.csv "${OFFICE[@]}" --csv plan.csv >office.json || true
json_is office.json '.today.plan.source == "central" and .today.plan.airtime > .airtime and
    .reference.airtime >= .today.plan.airtime and .today.changes[-1].airtime == .today.plan.airtime'
# shellcheck disable=SC2016
json_is office.json '[.today.airtime, (.today.changes | group_by(.step)[][0].airtime)] as $after |
    all(range(1; $after | length); $after[.] >= 1.01 * $after[. - 1])'
ddfalab sim plan.csv "${OFFICE[@]}" --reference none >again.json || true
json_is again.json "(.today.airtime - $(jq .today.plan.airtime office.json) | fabs) < 1e-6"

step "a site that cannot settle names the link that is heard one way only"
put links.csv src,dst,rssi a,b, b,a,-50 b,c,-60 c,b,-60 a,c,-55 c,a,-70
exits 1 ddfalab sim links.csv --bands 2
says '"a" hears "b", but not the other way round' out

step "the commands of docs/simulator.md run"
blocks docs/simulator.md sh >commands.sh
bash commands.sh >printed 2>&1 || true
[[ $(grep -c ' simulated clusters ' printed) == "$(grep -c ^ddfalab commands.sh)" ]] || fail "$(cat printed)"

step "the walk-through of docs/planning.md prints what the page shows"
blocks docs/planning.md csv >aps.csv
blocks docs/planning.md sh >commands.sh
blocks docs/planning.md text >shown
bash -e commands.sh >printed 2>&1 || fail "$(cat printed)"
cat plan.csv >>printed
[[ -s shown ]] || fail "the page shows no output"
! grep -vxFf printed shown || fail "those lines of the page are not in: $(cat printed)"
