#!/bin/bash
# wifi_run.sh [SCENARIO...]: runs inside the Wi-Fi testbed's VM. Without arguments, it runs every scenario but gaps.
set -Eeuo pipefail
cd /root
DDFA_SOURCE=/root
# shellcheck source=tests/system/manual.sh
source manual.sh
# shellcheck source=tests/testbed/support/wifi_air.sh
source wifi_air.sh
# shellcheck source=tests/testbed/support/wifi_harm.sh
source wifi_harm.sh
# shellcheck source=tests/testbed/support/wifi_laptop.sh
source wifi_laptop.sh
# shellcheck source=tests/testbed/support/wifi_manual.sh
source wifi_manual.sh
# shellcheck source=tests/testbed/support/wifi_scenarios.sh
source wifi_scenarios.sh

trap 'step "FAIL: $BASH_COMMAND, at ${BASH_SOURCE[0]}:$LINENO" | tee -a /run/air/other.failure >&2' ERR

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
            if wanted "$scenario"; then
                mkdir -p "/run/air/$scenario"
                cd "/run/air/$scenario"
                "$scenario"
            fi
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

# replace_radios PARAMETER: the kernel goes on counting its wiphys, and each new interface takes its wiphy's number.
replace_radios() {
    local radio
    rmmod mac80211_hwsim
    insmod /root/modules/*hwsim.ko radios=4 support_p2p_device=0 "$1"
    FIRST_RADIO=$(</sys/class/net/wlan0/phy80211/index)
    for radio in 0 1 2 3; do
        ip link set "wlan$radio" name "wlan$((FIRST_RADIO + radio))"
    done
}

for name; do
    declare -F "$name" >/dev/null || fail "there is no scenario $name"
done
mkdir -p /run/air/radar "$CONFIG_FOLDER"
cd /run/air/radar
mount -t debugfs debugfs /sys/kernel/debug
step "booted in $(cut -d ' ' -f 1 /proc/uptime) s"

failed=0
country DE
set_aside 4 10 19 20 22 27 42
if wanted radar; then scenario=radar begin_radar_check; fi
side_by_side radar trio 'own_channel wide' 'six chain' 'shared airtime guest' 'restarts rare_beacons' laptop manual \
    coexistence
if [[ $WANTED == *' gaps '* ]]; then side_by_side gaps; fi
# The hostapd of a failed scenario would seize one of the new radios.
if ((failed == 0)) && wanted several_radios power; then
    replace_radios multi_radio=1
    country US
    side_by_side several_radios power
fi
if [[ -x /root/hostapd ]] && wanted multi_link; then
    replace_radios mlo=1
    side_by_side multi_link
elif [[ $WANTED == *' multi_link '* ]]; then
    fail "multi_link needs NEW_HOSTAPD"
fi

SYSTEMD_COLORS=0 journalctl --no-pager -o short-monotonic -t ddfad
if ((failed)); then cat /run/air/*.failure; else echo "every scenario passed"; fi
