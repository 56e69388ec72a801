#!/bin/bash
# The walk-through of docs/members.md, with its own commands: members feel a jammer, and the move that follows.
# packages: iperf3
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/await.sh
source "$(dirname "$0")/await.sh"
# shellcheck source=tests/system/manual.sh
source "$(dirname "$0")/manual.sh"
need jq iperf3 socat tc
tc qdisc add dev lo root handle 1: htb || skip "this kernel has no htb"
tc qdisc del dev lo root
mkdir /run/netns

# Rates vary, and a busy host may warn. The bands, the capacities and what the member hears do not vary.
steady() {
    sed -nE '/^[{]|^the head/ { s/([.][0-9]{6})[0-9]+/\1/g; p }'
}

# follow_step NUMBER: runs the commands under that heading, and leaves what they print in the file printed.
follow_step() {
    blocks docs/members.md sh "$1." | sed "s|/usr/share/ddfa|$DDFA_SOURCE|" | grep . >commands
    # shellcheck source=/dev/null
    source commands >printed
    cat printed
    diff <(blocks docs/members.md text "$1." | steady) <(steady <printed)
}

# rate_fits HEAD [IPERF3_OPTION]...: the rate is within 15 % of the capacity's. A host that stalls can only lower it, so
# one that is too low is measured again.
rate_fits() {
    local try capacity
    for try in 1 2 3 4; do
        capacity=$(field "$1" .capacity)
        ip netns exec "$1" iperf3 --client 10.1.0.2 --time 3 --omit 1 --json "${@:2}" >"$1.json"
        jq "(.end.sum_received.bits_per_second // 0) / ($capacity * 500e3)" "$1.json" >"$1.share"
        echo "$* got $(<"$1.share") of the rate of its capacity, $capacity (try $try)"
        json_is "$1.share" '. < 1.15'
        jq -e '. > 0.85' "$1.share" >/dev/null && return
    done
    fail "$1 stays too slow"
}

# gate_carries CAPACITY: as the manual's "measure" has just shown, or else as measured again.
gate_carries() {
    status_is gate "(.capacity - $1 | fabs) < 0.001"
    awk -v capacity="$1" '/receiver/ { share = $(NF - 2) / (capacity / 2) } END { exit !(share > 0.85 && share < 1.15) }' \
        printed || rate_fits gate
}

step "three clusters start, each on its own band"
follow_step 1
follow_step 2
follow_step 3
for head in gate barn mill; do
    eventually 30 ctl $head status
    await $head '.settled and .heard == 2'
done

# Each capacity is log2(1 + 1 mW / (0.001 mW of noise + 1 mW / distance^2 for a transmitter on the band)).
step "each carries its capacity, in both directions"
rate_fits barn &
barn=$!
rate_fits mill --reverse &
mill=$!
follow_step 4
gate_carries 9.9672
wait $barn
wait $mill

step "the rate falls when the jammer starts, 3 m away"
follow_step 5
gate_carries 3.3104

step "and recovers after the move to the band of a neighbour, 20 m away"
follow_step 6
gate_carries 8.1635
for head in gate barn mill; do
    status_is $head 'all(.warning_codes[]; . != "hook_failed")'
done

# A hook may end between being listed and being signalled.
blocks docs/members.md sh 7. | sh
wait
[[ -z $(ip netns list) ]] || fail "left behind: $(ip netns list)"
