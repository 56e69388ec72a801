# shellcheck shell=bash
# The Wi-Fi testbed's scenarios in which access points find better channels.

BOTH_BLOCKS=('[cluster]' 'bands = 36, 40, 44, 48, 149, 153, 157, 161')

channels() {
    local radio
    for radio; do
        channel "$radio"
    done | paste -s -d ' '
}

trio_spread() {
    [[ $(channels 1 2 3) =~ ^(1 6 11|1 11 6|6 1 11|6 11 1|11 1 6|11 6 1)$ ]] && settled 1 2 3
}

trio() {
    local radio taken
    together {1..4} 36
    access_point 1 1 5 bss=guest1 bssid=02:00:00:00:01:01 ssid=guests
    access_point 2 1 5
    access_point 3 1 5
    # At this pace a move takes as long as the backoff, so two often jump together. Without calm they soon try again.
    for radio in 1 2 3; do
        daemon "$radio" 'calm = no'
    done
    client 4 1 2412
    start_daemons 1 2 3
    step "three access points start on channels $(channels 1 2 3)"
    has_just_the_rights 1
    eventually trio_spread
    stayed 4 1
    step "they have settled on $(channels 1 2 3), and the client has stayed"
    # The two networks of wlan1 count as one radio.
    eventually reports 2 '"heard": 2,'

    taken=$(channel 1)
    access_point 36 "$taken" 20
    step "a loud intruder starts on channel $taken, which the client is on"
    for radio in 1 2 3; do
        daemon "$radio" 'calm = no' '[wifi]' 'cost = power'
        ddfactl -i "$radio" reload >/dev/null
    done
    eventually eval "[[ ' '\$(channels 1 2 3)' ' != *' $taken '* ]]"
    stayed 4 1
    for radio in 1 2 3; do
        hostapd_says "$radio" ieee80211n=1 || fail "wlan$radio lost 802.11n"
    done
    step "by power, they are now on $(channels 1 2 3) with 802.11n, and the client has stayed"
    retire {1..4} 36
}

has_just_the_rights() {
    local process
    process=$(<"/proc/$(systemctl show --value -p MainPID "ddfad@$1")/status")
    [[ $process =~ Uid:.[1-9] && $process =~ CapEff:.0{12}1000 && $process =~ CapBnd:.0{12}1000 ]] ||
        fail "ddfad should be an ordinary user with CAP_NET_ADMIN alone: $process"
}

airtime() {
    together {11..15}
    access_point 11 6 10
    access_point 12 1 20
    access_point 13 6 0
    eventually prints advice11 'offers about as much airtime, with more interference' once 11 --set cluster.bands=1,6
    step "with one neighbour on each channel, the louder one is not said to take more airtime"
    access_point 14 6 0
    access_point 15 6 0
    step "one loud neighbour is on channel 1, and three faint ones on 6"
    eventually prints advice11 '"advised_band": 6' once 11 --json --set cluster.bands=1,6 --set wifi.cost=power
    eventually prints advice11 '"advised_band": 1,' once 11 --json --set cluster.bands=1,6
    holds advice11 '"driver": "mac80211_hwsim"' '"width_mhz": 20' '"name": "net12"'
    daemon 11 'calm = no' '[cluster]' 'bands = 1, 6'
    start_daemons 11
    eventually is_tuned 11 '1 20 2412'
    step "by power it would stay on 6; by airtime it has moved to 1"
    retire {11..15}
}

six_spread() {
    [[ $(channels 24 25 26 | tr ' ' '\n' | sort -n | paste -s -d ' ') == '5 21 37' ]] && settled 24 25 26
}

six() {
    local radio
    together 24 25 26
    for radio in 24 25 26; do
        access_point "$radio" 5 5 hw_mode=a op_class=133 ieee80211n=0 ieee80211ax=1 he_oper_chwidth=1 \
            he_oper_centr_freq_seg0_idx=7 wpa_key_mgmt=SAE sae_password=simulated ieee80211w=2 sae_pwe=1
        daemon "$radio" 'calm = no' '[cluster]' 'bands = 5, 21, 37'
    done
    start_daemons 24 25 26
    step "three access points start at 6 GHz on $(tuned 24)"
    eventually six_spread
    for radio in 24 25 26; do
        is_tuned "$radio" '[0-9]+ 80 [0-9]+' || fail "wlan$radio is on $(tuned "$radio")"
    done
    step "they have settled on $(channels 24 25 26), at 80 MHz"
    retire 24 25 26
}

chain_reuses() {
    [[ $(channels 5 6 7) =~ ^(1 6 1|6 1 6)$ ]] && settled 5 6 7
}

chain() {
    local radio
    place 5 $((1 << 5))
    place 6 $((1 << 5 | 1 << 7))
    place 7 $((1 << 7))
    for radio in 5 6 7; do
        access_point "$radio" 1 5
        daemon "$radio" 'calm = no' '[cluster]' 'bands = 1, 6'
    done
    start_daemons 5 6 7
    step "three in a row, with two channels, start on $(channels 5 6 7)"
    eventually chain_reuses
    eventually reports 5 '"heard": 1,'
    eventually reports 6 '"heard": 2,'
    step "they have settled on $(channels 5 6 7)"
    retire 5 6 7
}

waits_for_busy_clients() {
    daemon 8 'calm = no' "${BOTH_BLOCKS[@]}" '[wifi]' 'busy_kbps = 20'
    ddfactl -i 8 reload >/dev/null
    busybox ping -q -i 0.1 -s 1400 -c 2000 10.0.8.2 >/dev/null &
    eventually eval "[[ \$(ddfactl -i 8 scan 2>&1) == *'clients are busy'* ]]"
    kill $!
    eventually ddfactl -i 8 scan
    step "with wifi.busy_kbps, scans wait until the client is idle"
}

wide() {
    local wide_modes=(ieee80211ac=1 ieee80211ax=1)
    together 8 9 10
    access_point 8 40 20 'ht_capab=[HT40-]' "${wide_modes[@]}" {vht,he}_oper_chwidth=1 \
        {vht,he}_oper_centr_freq_seg0_idx=42
    access_point 9 48 10
    client 10 8 5200
    daemon 8
    step "channel, width and centre are $(tuned 8), with a neighbour on channel 48"
    start_daemons 8
    eventually reports 8 '"scans": [1-9]'
    ! reports 8 '"band": 149' >/dev/null || fail "auto would give up 6 dB on channel 149"
    daemon 8 "${BOTH_BLOCKS[@]}"
    ddfactl -i 8 reload >/dev/null
    eventually is_tuned 8 '1(49|53|57|61) 80 5775'
    eventually reports 8 '"switches": 1,' '"warning_codes": \["channels_risky"\]'
    hostapd_says 8 ieee80211n=1 "${wide_modes[@]}" || fail "the mode was lost"
    stayed 10 8
    step "they are now $(tuned 8) with 802.11ax, and the client has stayed"

    ddfactl -i 8 pin 44 >/dev/null
    is_tuned 8 '44 80 5210' || fail "the pin returned on $(tuned 8)"
    stayed 10 8
    step "a pin has brought it to $(tuned 8)"

    waits_for_busy_clients

    ddfactl -i 8 sleep >/dev/null
    ddfactl -i 8 unpin >/dev/null
    eventually owner_moves 8 5180 sec_channel_offset=1 center_freq1=5210 bandwidth=80 ht vht he
    eventually reports 8 '"band": 36, "settled'
    step "ddfad has followed hostapd_cli to channel 36"

    stop_access_point 8
    eventually reports 8 access_point_down
    access_point 8 44 10 'ht_capab=[HT40+]'
    ddfactl -i 8 wake >/dev/null
    eventually is_tuned 8 '((36|40) 40 5190|1(49|53) 40 5755|1(57|61) 40 5795)'
    hostapd_says 8 ieee80211n=1 ieee80211ac=0 || fail "the mode changed"
    step "hostapd came back at 40 MHz beside the neighbour, and is now on $(tuned 8)"
    retire 8 9 10
}

restarts() {
    local hold_s recording=/var/lib/ddfa-38/record.jsonl
    together 38 39
    access_point 38 1 10
    access_point 39 1 20
    HOLD=1h daemon 38 'calm = no' '[cluster]' 'bands = 1, 6' '[daemon]' "record_file = $recording"
    start_daemons 38
    eventually reports 38 '"band": 6, "settled' '"switches": 1,'

    place 39 0
    scans_pass 38 3
    hold_s=$(figure 38 hold_left_s)
    stop_access_point 38
    access_point 38 1 10
    eventually reports 38 '"band": 1, "settled' '"warnings": \[\]'
    scans_pass 38 1
    (($(figure 38 hold_left_s) < hold_s)) || fail "a restart of hostapd began a hold"
    is_tuned 38 '1 20 2412' || fail "it has gone back to channel 6 for nothing"
    step "hostapd came back on channel 1, which began no hold, and it stays while that channel is empty"

    together 38 39
    eventually is_tuned 38 '6 20 2437'
    step "once a scan showed the neighbour again, it returned to channel 6 in spite of the hold"

    eventually reports 38 '"switches": 2,'
    systemctl stop ddfad@38
    prints replayed '"same_moves": true' ddfalab replay --json "$recording" || fail "a replay makes other moves"
    holds replayed '"cause": "return'
    step "a replay of its recording makes the same moves"

    eventually owner_moves 38 2462 ht
    eventually is_tuned 38 '11 20 2462'
    HOLD=1h daemon 38 'calm = no'
    start_daemons 38
    scans_pass 38 3
    eventually reports 38 '"band": 11, "settled' '"switches": 0,'
    step "the owner's move to channel 11 while ddfad was stopped stands"
    retire 38 39
}
