#!/bin/bash
# ddfalab replay on made-up recordings: gains that can be worked out by hand, and files that have come to harm.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/tools/recording.sh
source "$DDFA_SOURCE/tests/system/tools/recording.sh"
need jq ddfalab

# gives FILTER ARGUMENT...
gives() {
    exits 0 ddfalab replay --json "${@:2}"
    json_is out "def near(\$x): . - \$x | fabs < 0.001; def db: 10 * log10; $1"
}

# refuses STATUS TEXT ARGUMENT...
refuses() {
    exits "$1" ddfalab replay "${@:3}"
    says "$2" err
}

# Without calm, it acts on each scan as it comes.
HASTY=(--set allocator.calm=no --set allocator.hold=0s)

step "a scan counts for the band that the radio was on before it, so each of the two moves comes one scan late"
recording 100 360 1,2,3 power 'dbm(band == 2 && hour <= 6 || band == 3 && hour > 6 ? -80 : -60)' >day.jsonl
gives '.scans == 100 and .start_time == 1799020800 and .end_time == .start_time + 36000 and .notes == []
    and .moves == [{time: (.start_time + 360), from: 1, to: 2, cause: "quieter"},
                   {time: (.start_time + 61 * 360), from: 2, to: 3, cause: "quieter"}]
    and (.gain_db | near(100 / (2 + 0.98) | db)) and .best_band == 2 and .staying_band == 1
    and (.gain_over_best_band_db | near((40 + 0.6) / (2 + 0.98) | db)) and (.means.staying | near(-60))' \
    day.jsonl "${HASTY[@]}"
cp out plain.json
exits 0 ddfalab replay day.jsonl "${HASTY[@]}"
tr '\n' ' ' <out >sentences
says "would have moved twice" sentences
says "2027-01-04 06:06:00  from band 2 (-60.0 dBm) to band 3 (-80.0 dBm), which is quieter" sentences
says "15.3 dB better than staying on band 1 (-60.0 dBm), and 11.4 dB better than band 2 (-63.9 dBm)" sentences
says "would have reacted" sentences
exits 0 ddfalab replay day.jsonl && says "from band 2 (-60.0 dBm) to band 3 (-80.0 dBm)" out

step "airtime is averaged as a share, and a loss is called one"
recording 100 360 1,2 airtime 'band == 1 ? 2 : (scan % 2 ? 1 : 10)' >flapping.jsonl
gives '(.means | .unit == "airtime_percent" and (.staying | near(50)) and (.best_band | near(55)) and (.replayed | near(30)))
    and (.moves | length == 100) and .gain_db < 0' flapping.jsonl "${HASTY[@]}"
exits 0 ddfalab replay flapping.jsonl "${HASTY[@]}" && says "20.0 points worse" out && says "and 90 more" out
says "from band 1 (50.0 % airtime) to band 2 (100.0 % airtime)" out

step "a pin is followed, even one just ahead of its band, unless --set leaves that band out"
jq -c 'if .event == "radio" then (.radio.bands = [1, 2]), (.event = "pin" | .pin = 3), . else . end' day.jsonl >pinned.jsonl
gives '[.moves[] | [.to, .cause]] == [[3, "pin"]] and .notes == []' pinned.jsonl
gives '[.moves[].to] == [2] and (.notes[0] | test("pin to band 3 is left out"))' pinned.jsonl --set cluster.bands=1,2

step "other settings"
gives '.moves == []' day.jsonl --set allocator.margin=21dB
gives '.moves == [] and .same_moves' day.jsonl --set radio.dry_run=yes
gives '[.moves[].to] == [3] and .best_band == 3' day.jsonl "${HASTY[@]}" --set cluster.bands=1,3
gives '.moves[1].time - .moves[0].time >= 8 * 3600' day.jsonl --set allocator.hold=8h
gives '.moves | length > 0 and all(.time % 86400 | . >= 7 * 3600 and . < 8 * 3600)' day.jsonl \
    --set allocator.move_window=07:00-08:00
refuses 2 "did you mean allocator.margin?" day.jsonl --set allocator.margn=3dB
refuses 2 "cannot change wifi.cost" day.jsonl --set wifi.cost=power
refuses 1 "give some of 1, 2, 3" day.jsonl --set cluster.bands=7,8
refuses 2 "needs a recording"
refuses 2 "would overwrite the recording" day.jsonl --report ./day.jsonl

step "files as people send them"
gzip -k day.jsonl
{ printf '\xef\xbb\xbf' && sed 's/$/\r/' day.jsonl && echo; } >notepad.txt
iconv -t UTF-16 day.jsonl >powershell.txt
jq -cS . day.jsonl >sorted.jsonl
for file in day.jsonl.gz notepad.txt powershell.txt sorted.jsonl -; do
    ddfalab replay --json "$file" "${HASTY[@]}" <day.jsonl | cmp - plain.json
done

step "a torn last line, a gap and a jump of the clock are read past, with a note"
head -c -30 day.jsonl >torn.jsonl
gives '.scans == 99 and (.notes | length == 1 and (.[0] | test("torn.jsonl:102 is a torn line")))' torn.jsonl
last=$(tail -n 1 day.jsonl)
for ((length = 1; length < ${#last}; length += 3)); do
    { head -n 3 day.jsonl && echo -n "${last:0:length}"; } | ddfalab replay - >out
    says "is a torn line" out
done
sed '$s/}$/,}/' day.jsonl >comma.jsonl
refuses 1 "comma.jsonl:102: this line is damaged" comma.jsonl
jq -cs '.[:50][], (.[0] + .[1] + (.[59] | {time, clock_s, uptime_s}) + {event: "gap", lines_lost: 10}), .[60:][]' \
    day.jsonl >gap.jsonl
gives '.scans == 90 and [.moves[].to] == [2, 3] and (.notes[0] | test("gap before gap.jsonl:51.* 10 lines"))' gap.jsonl
jq -c 'if .clock_s < 5000 then .time -= 1700000000 else . end' day.jsonl >jump.jsonl
gives "(.notes[0] | test(\"clock jumped forward .* jump.jsonl:14\")) and .moves == $(jq .moves plain.json)" \
    jump.jsonl "${HASTY[@]}"

step "other damage names its line, and a newer format its version"
for harm in 's/"cost"/cost/' 's/}}$//' 's/"2":[^,]*/"2":-1/' 's/"scan"/"scam"/' 's/"clock_s":[0-9]*/"clock_s":5/'; do
    sed "40$harm" day.jsonl >damaged.jsonl
    refuses 1 "damaged.jsonl:40: " damaged.jsonl
done
sed '1s/"version":1,"ddfad":"[^"]*"/"version":2,"ddfad":"9.0"/' day.jsonl >newer.jsonl
refuses 1 "format version 2, from ddfad 9.0" newer.jsonl
tail -n 5 day.jsonl >headless.jsonl
refuses 1 "headless.jsonl:1: this is not the first line" headless.jsonl
refuses 1 "give each file once" day.jsonl day.jsonl
refuses 1 "holds no whole line" /dev/null
refuses 1 "cannot read absent.jsonl" absent.jsonl

step "what release 0.2.0 recorded"
gives '.scans == 3 and .failed_scans == 1 and .notes == [] and (.means.recorded | near(-42.009))
    and (.recorded_moves | map([.to, .cause])) == [[3, "pin"], [2, "quieter"], [1, "forgotten"], [2, "return"]]' \
    "$DDFA_SOURCE/tests/released/recording-0.2.0.jsonl"

step "a file that begins in the middle of a run needs the daemon's memory to make its move"
resumed=$DDFA_SOURCE/tests/released/recording-0.2.0-resumed.jsonl
gives '.scans == 3 and .same_moves and [.moves[].to] == [3] and (.notes | length == 1)' "$resumed"
jq -c 'del(.memory["bands.mean"])' "$resumed" >forgetful.jsonl
gives '.moves == [] and (.notes[1] | test("forgetful.jsonl:1, this release cannot read what ddfad remembered"))' \
    forgetful.jsonl
