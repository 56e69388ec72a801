# shellcheck shell=bash
# The Wi-Fi testbed's scenarios in which a careless move would hurt a working network.

shared() {
    together 16 17
    access_point 17 1 20
    access_point 16 1 10
    iw phy phy16 interface add uplink type managed addr 02:00:00:00:10:80
    supplicant_file 17 2412 >uplink.conf
    wpa_supplicant -B -P "$PWD/client16.pid" -i uplink -c uplink.conf -f uplink.log
    eventually grep CTRL-EVENT-CONNECTED uplink.log
    daemon 16 'calm = no'
    start_daemons 16
    eventually reports 16 '"advised_band": (6|11)' 'only measures, as a station shares'
    ! ddfactl -i 16 pin 6 2>/dev/null || fail "a pin was accepted"
    hostapd_says 16 state=ENABLED channel=1 || fail "the access point was disturbed"
    step "a radio with a station on it is left running"
    retire 16 17
}

guest() {
    together 18 19 20
    access_point 18 36 10 'ht_capab=[HT40+]' ieee80211ac=1 vht_oper_chwidth=1 vht_oper_centr_freq_seg0_idx=42 \
        bss=wlan118 bssid=02:00:00:00:12:01 ssid=net118 wpa=2 wpa_key_mgmt=WPA-PSK rsn_pairwise=CCMP "wpa_psk=$KEY"
    client 19 18 5180
    client 20 118 5180
    daemon 18 '[cluster]' 'bands = 36, 149'
    start_daemons 18
    eventually ddfactl -i 18 pin 149
    if ! is_tuned 18 '149 80 5775' || ! is_tuned 118 '149 80 5775'; then
        fail "the networks are on $(tuned 18) and $(tuned 118)"
    fi
    stayed 19 18
    stayed 20 118
    step "a main and a guest network have moved at 80 MHz, and both clients have stayed"
    retire 18 19 20
}

# This must end within the minute of the check, so it runs before all else.
begin_radar_check() {
    : >checking
    together 21 22 23 27
    access_point 23 36 20 country_code=DE ieee80211d=1
    daemon 21 'calm = no' '[cluster]' 'bands = 36, 52'
    start_daemons 21
    # After radar, hostapd draws from all that chanlist allows, and the simulated radio has channels that no real one has.
    launch_access_point 21 52 country_code=DE ieee80211d=1 ieee80211h=1 'chanlist=52 149'
    eventually reports 21 'checks its channel for radar' '"warnings": \[\]'
    step "the check on channel 52 is shown, and is no fault"
    # The first client to hear a country makes the kernel forget which channels are cleared, so one does that now.
    client 27 23 5180
}

radar() {
    eventually hostapd_says 21 state=ENABLED
    rm checking
    client 22 21 5260
    eventually ddfactl -i 21 pin 36
    step "a pin has brought it to channel $(channel 21), beside a neighbour"
    ddfactl -i 21 unpin >/dev/null
    eventually reports 21 '"band": 52, "settled' '"switches": 2,'
    is_tuned 21 '52 20 5260' || fail "it is on $(tuned 21)"
    stayed 22 21
    step "it has moved to the cleared channel 52, and the client has stayed"

    HOLD=1h daemon 21 'calm = no' '[cluster]' 'bands = 36, 52'
    ddfactl -i 21 reload >/dev/null
    echo 1 >/sys/kernel/debug/ieee80211/phy21/hwsim/dfs_simulate_radar
    eventually follows_hostapd_off_52
    ! ddfactl -i 21 pin 52 2>/dev/null || fail "a barred channel was accepted"
    eventually ddfactl -i 21 scan
    follows_hostapd_off_52 || fail "hostapd's choice did not stand"
    step "after radar, hostapd's choice of channel $(channel 21) stands, and 52 is barred"

    # Only compared with the owner's channel 52 does channel 153 allow less power.
    HOLD=1h daemon 21 '[cluster]' 'bands = 149, 153'
    systemctl restart ddfad@21
    scans_pass 21 1
    eventually reports 21 'but it allows over 3 dB less power'
    step "hostapd's choice has not become the owner's, even after a restart of ddfad"
    retire 21 22 23 27
}

follows_hostapd_off_52() {
    is_tuned 21 '149 20 5745' && reports 21 '"band": 149, "settled' '"band": 149, "interf' '"switches": 2,' 'bars it'
}

own_channel() {
    together 28 29 30
    access_point 28 13 10
    access_point 29 3 10
    access_point 30 9 10
    daemon 28 'calm = no'
    start_daemons 28
    eventually reports 28 '"heard": 2,'
    eventually prints advice28 'Stay on channel 13' once 28
    scans_pass 28 2
    eventually reports 28 '"band": 13, "settled' '"switches": 0,' '"band": 13, "interf'
    step "with auto, it has stayed on the empty channel 13"
    retire 28 29 30
}

coexistence() {
    together 31 32 33
    access_point 31 1 10 'ht_capab=[HT40+]'
    access_point 32 1 10
    # Too faint to cost airtime, it still forbids 40 MHz on channels 6 and 11. The file takes no minus sign.
    echo $((2 ** 32 - 92)) >/sys/kernel/debug/ieee80211/phy33/hwsim/rx_rssi
    access_point 33 9 0
    eventually prints advice31 'Channel 11 is closed to 40 MHz by a neighbour on channel 9' once 31
    holds advice31 'Stay on channel 1'
    daemon 31 'calm = no' '[radio]' 'dry_run = yes'
    start_daemons 31
    eventually reports 31 '"heard": 2,' 'neighbours forbid 40 MHz'
    step "at 40 MHz, a faint neighbour on channel 9 closes channels 6 and 11"

    stop_access_point 33
    daemon 31 'calm = no'
    ddfactl -i 31 reload >/dev/null
    eventually is_tuned 31 '(6 40 2447|11 40 2452)'
    step "without that neighbour, it has moved to $(tuned 31)"
    retire 31 32
}

rare_beacons() {
    local scan
    together 34 35
    access_point 34 1 10
    access_point 35 6 10 beacon_int=500
    eventually prints advice34 '"net35"' once 34 --once=10 --set cluster.bands=1,6
    holds advice34 'Stay on channel 1'
    PACE=1s daemon 34 '[cluster]' 'bands = 1, 6'
    start_daemons 34
    eventually reports 34 '"heard": 1,'
    # The kernel's own list would hide a daemon that forgets.
    place 35 0
    eventually eval "iw dev wlan34 scan freq 2437 flush ap-force passive && ! iw dev wlan34 scan dump | grep net35"
    for scan in 1 2 3 4; do
        eventually ddfactl -i 34 scan
        reports 34 '"heard": 1,' || fail "the neighbour was forgotten after $scan scans"
    done
    step "a neighbour with a beacon interval of 500 still counts after scans that missed it"
    retire 34 35
}

# These two run in the USA, on wiphys that have a radio for each of 2.4, 5 and 6 GHz.
several_radios() {
    together 47 48
    iw phy phy47 interface add wlan147 type managed addr 02:00:00:00:00:80
    access_point 47 1 10
    launch_access_point 147 36
    access_point 48 36 10
    daemon 47 '[cluster]' 'bands = 1, 6'
    daemon 147 'calm = no' '[cluster]' 'bands = 36, 44'
    start_daemons 47 147
    eventually is_tuned 147 '44 20 5220'
    eventually reports 47 '"scans": [1-9]' '"warnings": \[\]'
    hostapd_says 47 state=ENABLED channel=1 || fail "the other radio's access point was disturbed"
    step "one radio of a wiphy has moved to channel 44, and the other has stayed up"
    retire 47 147 48
}

power() {
    together 49 50
    access_point 49 36 30
    HOLD=1h daemon 49 '[wifi]' 'chanlist = 36 40 149'
    start_daemons 49
    eventually ddfactl -i 49 pin 149
    ddfactl -i 49 unpin >/dev/null
    systemctl restart ddfad@49
    scans_pass 49 1
    eventually reports 49 '"band": 149, "settled' '"band": 40, "interf'
    ! reports 49 '"band": 44,' >/dev/null || fail "channel 44 is not in the chanlist"
    step "after a restart of ddfad on channel 149, the owner's channel 36 still sets the power that is enough"
    systemctl stop ddfad@49

    access_point 50 149 10
    eventually prints advice49 'Channel 36 was not weighed' once 49 --set 'wifi.chanlist=36 149'
    iw phy phy49 set txpower fixed 1500
    eventually prints advice49 'Move to channel 36' once 49 --set 'wifi.chanlist=36 149'
    step "from channel 149, 36 is withheld at 30 dBm, and advised at 15 dBm"
    retire 49 50
}

# link_file RADIO CHANNEL [LINE...]: prints hostapd's configuration for one link of a multi-link access point.
link_file() {
    printf '%s\n' "interface=wlan$1" ssid=Links "channel=$2" "hw_mode=$( (($2 > 14)) && echo a || echo g)" mld_ap=1 \
        ctrl_interface=/run/hostapd ctrl_interface_group=netdev ieee80211{n,ax,be}=1 wmm_enabled=1 wpa=2 \
        wpa_key_mgmt=SAE rsn_pairwise=CCMP sae_password=simulated sae_pwe=1 ieee80211w=2 beacon_prot=1 "${@:3}"
}

# links_are RADIO CHANNEL CHANNEL
links_are() {
    hostapd_says "$1_link0" state=ENABLED "channel=$2" && hostapd_says "$1_link1" state=ENABLED "channel=$3"
}

# In this mode the simulated radio cannot scan while it serves clients, so a pin makes the move.
multi_link() {
    local radio=$FIRST_RADIO
    link_file "$radio" 1 >link0.conf
    link_file "$radio" 36 ieee80211ac=1 >link1.conf
    /root/hostapd -B -P "hostapd$radio.pid" link0.conf link1.conf >links.log || fail "$(<links.log)"
    eventually links_are "$radio" 1 36
    eventually prints refusal 'no link is named' once "$radio"
    daemon "${radio}_link1"
    start_daemons "${radio}_link1"
    eventually ddfactl -i "${radio}_link1" pin 44
    links_are "$radio" 1 44 || fail "hostapd does not have its links on channels 1 and 44"
    step "the named link has moved to channel 44, and the other has stayed on 1"
    retire "${radio}_link1" "$radio"
}

# longest_gap_ms COMMAND...: between two answers to client 41, which pings every 20 ms while the command runs.
longest_gap_ms() {
    local ping
    ip netns exec client41 busybox ping -i 0.02 -c 5000 10.0.40.1 >pings &
    ping=$!
    eventually grep 'seq=20 ' pings
    "$@" >/dev/null
    eventually grep "seq=$(($(wc -l <pings) + 100)) " pings
    kill "$ping"
    busybox awk -F '[= ]' '/seq=/ { at = 20 * $6 + $10; if (last && at - last > gap) gap = at - last; last = at }
        END { printf "%d\n", gap }' pings
}

# A measurement for the manual. It runs only when named, and alone, since the emulator's delays would drown the figures.
gaps() {
    local other
    together 40 41
    access_point 40 1 5
    set_aside 41
    client 41 40 2412
    PACE=1h daemon 40
    sed -i '/channels_per_scan/d' "$CONFIG_FOLDER/40.conf"
    start_daemons 40
    eventually ddfactl -i 40 pin 1
    step "longest gap between answers when left alone: $(longest_gap_ms pause 2) ms"
    step "during a scan: $(longest_gap_ms ddfactl -i 40 scan) ms"
    for other in 6 11 1; do
        step "during a move: $(longest_gap_ms ddfactl -i 40 pin "$other") ms"
    done
    stayed 41 40
    retire 40 41
}
