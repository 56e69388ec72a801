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

radar() {
    together 21 22 23 27
    # The first client to hear a country makes the kernel forget which channels are cleared, so one does that now.
    access_point 23 36 20 country_code=DE ieee80211d=1
    client 27 23 5180
    daemon 21 'calm = no' '[cluster]' 'bands = 36, 52'
    start_daemons 21
    # After radar, hostapd draws from all that chanlist allows, and the simulated radio has channels that no real one has.
    launch_access_point 21 52 country_code=DE ieee80211d=1 ieee80211h=1 'chanlist=52 149'
    eventually reports 21 'checks its channel for radar' '"warnings": \[\]'
    step "the check on channel 52 is shown, and is no fault"
    eventually hostapd_says 21 state=ENABLED
    client 22 21 5260
    eventually ddfactl -i 21 pin 36
    step "a pin has brought it to channel $(channel 21), beside a neighbour"
    ddfactl -i 21 unpin >/dev/null
    eventually reports 21 '"band": 52, "settled' '"switches": 2,'
    is_tuned 21 '52 20 5260' || fail "it is on $(tuned 21)"
    stayed 22 21
    step "it has moved to the cleared channel 52, and the client has stayed"

    sed -i 's/^hold = .*/hold = 1h/' "$CONFIG_FOLDER/21.conf"
    ddfactl -i 21 reload >/dev/null
    echo 1 >/sys/kernel/debug/ieee80211/phy21/hwsim/dfs_simulate_radar
    eventually follows_hostapd_off_52
    ! ddfactl -i 21 pin 52 2>/dev/null || fail "a barred channel was accepted"
    eventually ddfactl -i 21 scan
    follows_hostapd_off_52 || fail "hostapd's choice did not stand"
    step "after radar, hostapd's choice of channel $(channel 21) stands, and 52 is barred"
    retire 21 22 23 27
}

follows_hostapd_off_52() {
    is_tuned 21 '149 20 5745' && reports 21 '"band": 149, "settled' '"band": 149, "interf' '"switches": 2,' 'bars it'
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

# It runs alone, since the emulator's own delays would drown the figures.
gaps() {
    local other
    together 40 41
    access_point 40 1 5
    client 41 40 2412
    daemon 40
    sed -i 's/scan_interval = .*/scan_interval = 1h/; /channels_per_scan/d' "$CONFIG_FOLDER/40.conf"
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
