# shellcheck shell=bash
# Inside the Wi-Fi testbed's VM: access points, clients and daemons on simulated radios. Radio N is phyN with wlanN.

scenario=machine

step() {
    echo "[${SECONDS}s] $scenario: $*"
}

# Other scenarios go on, so the report is kept for the end of the log.
fail() {
    step "FAIL: $*"
    { step "FAIL: $*" && tail -v -n 12 ./*.log last_try; } >/run/air/"$scenario".failure 2>/dev/null || true
    exit 1
}

# pause SECONDS: starting sleep would cost more than the scenarios do.
exec {nothing}<> <(:)
pause() {
    read -r -t "$1" -u "$nothing" || true
}

# eventually COMMAND...: the wait is long, since a VM without KVM on a busy host is slow.
eventually() {
    local deadline=$((SECONDS + 240))
    until "$@" >/dev/null 2>&1; do
        ((SECONDS <= deadline)) || "$@" >last_try 2>&1 || fail "still not true: $*"
        pause 2
    done
}

# place RADIO MASK: two radios hear each other if their masks share a bit.
place() {
    echo "$2" >"/sys/kernel/debug/ieee80211/phy$1/hwsim/group"
}

# together RADIO...: they hear each other, and nobody else.
together() {
    local radio
    for radio; do
        place "$radio" $((1 << $1))
    done
}

# launch_access_point RADIO CHANNEL [LINE...]
launch_access_point() {
    # At 40 MHz and more, hostapd begins with a scan. If any radio's radar check ends meanwhile, hostapd 2.10 takes that
    # for its own, sets itself up twice, and stays disabled.
    [[ $* != *HT40* ]] || eventually test ! -e /run/air/radar/checking
    printf '%s\n' "interface=wlan$1" "ssid=net$1" "channel=$2" "hw_mode=$( (($2 > 14)) && echo a || echo g)" \
        ctrl_interface=/run/hostapd ctrl_interface_group=netdev ieee80211n=1 wmm_enabled=1 \
        wpa=2 wpa_key_mgmt=WPA-PSK rsn_pairwise=CCMP "wpa_psk=$KEY" "${@:3}" >"hostapd$1.conf"
    hostapd -B -P "hostapd$1.pid" -f "hostapd$1.log" "hostapd$1.conf" || fail "$(cat "hostapd$1.log")"
}

# access_point RADIO CHANNEL POWER_DBM [LINE...]: others receive it 50 dB below that power.
access_point() {
    launch_access_point "$1" "$2" "${@:4}"
    eventually hostapd_says "$1" state=ENABLED
    iw phy "phy$1" set txpower fixed "$3"00
}

stop_access_point() {
    kill "$(<"hostapd$1.pid")"
    eventually test ! -e "hostapd$1.pid"
}

# hostapd_says RADIO LINE...
hostapd_says() {
    local status line
    status=$(hostapd_cli -p /run/hostapd -i "wlan$1" status)
    for line in "${@:2}"; do
        [[ $'\n'$status$'\n' == *$'\n'$line$'\n'* ]] || { echo "${status%%$'\n'*}" && return 1; }
    done
}

# owner_moves RADIO CHANNEL_MHZ [WORD...]
owner_moves() {
    [[ $(hostapd_cli -p /run/hostapd -i "wlan$1" chan_switch 5 "${@:2}") == OK ]]
}

# in_block CENTRE CHANNEL: prints hostapd's lines for 802.11ac at 80 MHz.
in_block() {
    printf '%s\n' "ht_capab=[HT40$( ((($2 - $1 + 6) % 8)) && echo - || echo +)]" ieee80211ac=1 vht_oper_chwidth=1 \
        "vht_oper_centr_freq_seg0_idx=$1"
}

# supplicant_file ACCESS_POINT CHANNEL_MHZ
supplicant_file() {
    printf 'network={\nssid="net%s"\npsk=%s\nscan_freq=%s\n}\n' "$1" "$KEY" "$2"
}

# set_aside RADIO...: gives each a network namespace, so that its pings must cross the air. Nothing else may run
# meanwhile: a program that is listing the kernel's radios can miss its own when another one leaves the list.
set_aside() {
    local radio
    for radio; do
        ip netns add "client$radio"
        iw phy "phy$radio" set netns name "client$radio"
    done
}

# client RADIO ACCESS_POINT CHANNEL_MHZ: the radio has been set aside.
client() {
    supplicant_file "$2" "$3" >"client$1.conf"
    ip netns exec "client$1" wpa_supplicant -B -P "$PWD/client$1.pid" -i "wlan$1" -c "client$1.conf" -f "client$1.log"
    ip address replace "10.0.$2.1/24" dev "wlan$2"
    ip -n "client$1" address add "10.0.$2.2/24" dev "wlan$1"
    eventually reaches "$2"
    comings_and_goings "$1" >"client$1.joined"
}

comings_and_goings() {
    grep -E 'CTRL-EVENT-(DIS)?CONNECTED' "client$1.log"
}

# reaches ACCESS_POINT: its client answers.
reaches() {
    busybox ping -q -c 1 -W 2 "10.0.$1.2"
}

# stayed RADIO ACCESS_POINT: the client has not left since it joined, and still answers.
stayed() {
    eventually reaches "$2"
    [[ $(comings_and_goings "$1") == "$(<"client$1.joined")" ]] || fail "the client left: $(cat "client$1.log")"
}

# daemon RADIO [LINE...]: writes its configuration. Only the pace differs from the defaults. HOLD and PACE change that.
daemon() {
    printf '%s\n' '[radio]' 'type = wifi' '[wifi]' "interface = wlan$1" 'channels_per_scan = 16' '[allocator]' \
        {,max_}"scan_interval = ${PACE:-4s}" 'backoff = 3s' "hold = ${HOLD:-0s}" "${@:2}" >"$CONFIG_FOLDER/$1.conf"
}

# retire RADIO...: frees the emulator for the other scenarios.
retire() {
    local radio
    for radio; do
        [[ ! -e $CONFIG_FOLDER/$radio.conf ]] || systemctl stop --no-block "ddfad@$radio"
        [[ ! -e hostapd$radio.pid ]] || kill "$(<"hostapd$radio.pid")"
        [[ ! -e client$radio.pid ]] || kill "$(<"client$radio.pid")"
    done
}

# start_daemons RADIO...
start_daemons() {
    systemctl start "${@/#/ddfad@}"
}

# tuned RADIO: prints the kernel's word, such as "36 80 5210" for the channel, its width and its centre.
tuned() {
    [[ $(iw dev "wlan$1" info) =~ channel\ ([0-9]+).*width:\ ([0-9]+).*center1:\ ([0-9]+) ]] &&
        echo "${BASH_REMATCH[@]:1}"
}

# is_tuned RADIO PATTERN
is_tuned() {
    [[ $(tuned "$1") =~ ^$2$ ]]
}

channel() {
    local all
    all=$(tuned "$1")
    echo "${all%% *}"
}

# reports RADIO PATTERN...: the daemon's status matches each. jq takes seconds to start here.
reports() {
    local status pattern
    status=$(ddfactl -i "$1" --json status)
    for pattern in "${@:2}"; do
        [[ $status =~ $pattern ]] || { echo "$status" && return 1; }
    done
}

# settled RADIO...: each daemon is content, has no warning, and knows its true channel.
settled() {
    local radio
    for radio; do
        reports "$radio" '"settled": true' '"warnings": \[\]' "\"band\": $(channel "$radio"), \"settled" || return
    done
}

# figure RADIO FIELD: prints the whole part of a number in the daemon's status.
figure() {
    [[ $(ddfactl -i "$1" --json status) =~ \"$2\":\ ([0-9]+) ]] && echo "${BASH_REMATCH[1]}"
}

has_scanned() {
    (($(figure "$1" scans) >= $2))
}

# scans_pass RADIO COUNT: waits until the daemon has made that many more valid scans.
scans_pass() {
    eventually has_scanned "$1" $(($(figure "$1" scans) + $2))
}

# prints FILE TEXT COMMAND...: the command prints the text, and all that it printed is left in the file.
prints() {
    "${@:3}" >"$1" 2>&1 || true
    [[ $(<"$1") == *"$2"* ]] || { echo "$(<"$1")" && return 1; }
}

# holds FILE TEXT...
holds() {
    local text
    for text in "${@:2}"; do
        [[ $(<"$1") == *"$text"* ]] || fail "\"$text\" is not in: $(<"$1")"
    done
}

# as_in_manual HEADING: the commands under that heading print what the manual shows. That is left in the file "printed",
# and goes to the log, from which the manual takes its examples.
as_in_manual() {
    eventually prints_as_shown docs/wifi.md "$1"
    step "as in \"$1\":"$'\n'"$(<printed)"
}

# once RADIO [OPTION...]
once() {
    ddfad -c /dev/null --once --set radio.type=wifi --set "wifi.interface=wlan$1" --set wifi.channels_per_scan=16 "${@:2}"
}
