#!/bin/bash
# wifi_run.sh [SCENARIO...]: runs inside the Wi-Fi testbed's VM. Without arguments, it runs every scenario.
set -euo pipefail
cd /root
# shellcheck source=tests/testbed/support/wifi_air.sh
source wifi_air.sh
# shellcheck source=tests/testbed/support/wifi_harm.sh
source wifi_harm.sh
# shellcheck source=tests/testbed/support/wifi_scenarios.sh
source wifi_scenarios.sh

WANTED=" $* "
KEY=$(od -A n -N 32 -t x1 /dev/urandom | tr -d ' \n')
CONFIG_FOLDER=$(systemctl cat ddfad@ | sed -n 's|^ExecStart=.* -c \(.*\)/%i.conf|\1|p')

# wanted SCENARIO...: any of them is to run.
wanted() {
    local name
    for name; do
        [[ $WANTED != '  ' && $WANTED != *" $name "* ]] || return 0
    done
    return 1
}

# side_by_side LANE...: a lane is a list of scenarios, which run one after the other.
side_by_side() {
    local lane run runs=()
    for lane; do
        for scenario in $lane; do
            if wanted "$scenario"; then "$scenario"; fi
        done &
        runs+=($!)
    done
    for run in "${runs[@]}"; do
        wait "$run" || failed=1
    done
}

country() {
    iw reg set "$1"
    eventually eval "iw reg get | grep 'country $1'"
}

for name; do
    declare -F "$name" >/dev/null || fail "there is no scenario $name"
done
mkdir -p /run/air "$CONFIG_FOLDER"
cd /run/air
mount -t debugfs debugfs /sys/kernel/debug
step "booted in $(cut -d ' ' -f 1 /proc/uptime) s"

failed=0
country DE
side_by_side radar trio wide 'six chain' 'guest shared' airtime
side_by_side gaps

journalctl --no-pager -o short-monotonic -t ddfad
((failed == 0)) && echo "every scenario passed"
