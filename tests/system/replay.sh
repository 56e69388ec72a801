#!/bin/bash
# ddfalab replay on what the real daemon records, and the commands of docs/replay.md.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/await.sh
source "$DDFA_SOURCE/tests/system/await.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
# shellcheck source=tests/system/tools/recording.sh
source "$DDFA_SOURCE/tests/system/tools/recording.sh"
need jq ddfalab

# The readings are noisy, and differ in every run.
# shellcheck disable=SC2016
echo 'awk -v seed=$$ "BEGIN { srand(seed) } { print \$1, \$2 + 4 * rand() }" air' >scan.sh
# shellcheck disable=SC2016
echo '[ ! -e stuck ] || { rm stuck; exit 1; }; echo "$1" >band.next; mv band.next band' >switch.sh

run() {
    start a radio.type=exec cluster.bands=1-24 allocator.hold=0s allocator.scan_interval=10ms allocator.backoff=2ms \
        allocator.max_scan_interval=10ms 'exec.scan_command=sh scan.sh' 'exec.switch_command=sh switch.sh' \
        'exec.band_command=cat band' daemon.state_file=state.json "$@"
}

quietest_is() {
    seq 24 | sed "s/^$1\$/& -90/; t; s/\$/ -60/" >air.new
    mv air.new air
}

scan_leaves() {
    ctl a scan && "$@"
}

# replays_history FILE...: the replay makes the moves that the daemon listed in history.json, at their times.
replays_history() {
    exits 0 ddfalab replay "$@" --json
    # shellcheck disable=SC2016
    json_is out '($history[0].moves | map(select(.from))) as $real | ($real | length > 0) and .same_moves
        and .notes == [] and .moves == .recorded_moves and (.moves | map([.from, .to])) == ($real | map([.from, .to]))
        and ([.moves, $real] | transpose | all(.[0].time - .[1].time | fabs < 0.6))' --slurpfile history history.json
}

step "the recorded settings make the recorded moves, through a refusal, a pin, a reload, a crash and a new file"
put band 1
quietest_is 2
touch stuck
run daemon.record_file=real.jsonl
await a '.band == 2'
ctl a pin 5 >/dev/null
ctl a unpin >/dev/null
await a '.band == 2'
ctl a reload >/dev/null
ctl a sleep >/dev/null
eventually 20 grep '"sleep"' real.jsonl
crash a
put band 7
# Scans now come only when asked for, so that the second file cannot fill up too.
run daemon.record_file=real.jsonl daemon.record_size=100kB allocator.scan_interval=1h allocator.max_scan_interval=1h
eventually 60 scan_leaves test -e real.jsonl.1
quietest_is 3
eventually 60 scan_leaves status_is a '.band == 3'
ctl a sleep >/dev/null
ctl a --json history >history.json
stop a
replays_history real.jsonl*
says '"result":"refused"' real.jsonl.1
exits 0 ddfalab replay real.jsonl* && says "and the replay does exactly the same" out
exits 0 ddfalab replay real.jsonl --json && says "whose name ends in .1" out

step "another margin keeps the pin and the owner's change, and no other move"
exits 0 ddfalab replay real.jsonl* --set allocator.margin=40dB --json
json_is out '(.moves | map([.from, .to, .cause])) == [[1, 5, "pin"], [5, 7, "outside"]] and (.same_moves | not)
    and (.gain_db | fabs < 1) and .changes == {"allocator.margin": {recorded: "0dB", replayed: "40dB"}}
    and .settings["allocator.margin"] == "40dB" and (.version | length > 0)'

step "a dry run shows the move that was not made"
rm state.json
run daemon.record_file=dry.jsonl radio.dry_run=yes
await a '.scans > 3'
quietest_is 9
await a '.advised_band == 9'
await a ".scans > $(field a .scans) + 3"
stop a
exits 0 ddfalab replay dry.jsonl --json
json_is out '.dry_run and (.moves | map([.from, .to])) == [[3, 9]] and .recorded_moves == [] and .gain_db > 0'

step "the multicast radio"
start a daemon.record_file=multicast.jsonl cluster.initial_band=1 cluster.bands=1-2
start b cluster.initial_band=1 cluster.bands=1-2 cluster.position=1,0 allocator.scan_interval=1h
await a '.band == 2'
ctl a --json history >history.json
stop_all
replays_history multicast.jsonl

step "the manual"
# The figures follow any tuning of the rule, and the ends of lines follow the figures.
words() {
    tr -s ' \n' '\n' | sed -E 's/-?[0-9][0-9.]*/N/g'
}
wifi_week >record.jsonl
prints_as_shown docs/replay.md "" words
says '<title>A replay of record.jsonl' replay.html
ddfalab replay real.jsonl* --json >result.json
for key in $(jq -rs 'map(keys[], (.radio, .means | objects | keys[]), .event // empty) | unique[]' real.jsonl* result.json); do
    says "\`$key\`" "$DDFA_SOURCE/docs/replay.md"
done
