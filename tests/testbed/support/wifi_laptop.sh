# shellcheck shell=bash
# The Wi-Fi testbed's trial on a laptop: a network namespace with one station, and no hostapd.

on_laptop() {
    ip netns exec client42 "$@"
}

# As on_laptop, and without the configuration file of the scenario "manual".
on_fresh_laptop() {
    # shellcheck disable=SC2016
    ip netns exec client42 sh -c 'mount -t tmpfs tmpfs "$0" && exec "$@"' "$CONFIG_FOLDER" "$@"
}

try_it() {
    on_fresh_laptop ddfad --once --set radio.type=wifi
}

supplicant() {
    on_laptop wpa_cli -p /run/laptop -i wlp2s0 "$@"
}

# As NetworkManager does, only far more often.
keep_scanning() {
    while [[ -e scanning ]]; do
        supplicant scan passive=1 freq=2412-2472,5180-5240 >>scans_asked || true
        pause 2
    done
}

# join_home CHANNEL_MHZ
join_home() {
    supplicant set_network 0 scan_freq "$1" >/dev/null
    supplicant enable_network 0 >/dev/null
    eventually prints laptop.status "freq=$1" supplicant status
    eventually prints laptop.status COMPLETED supplicant status
}

laptop() {
    local joined radio scanner
    together {42..46}
    on_laptop ip link set wlan42 name wlp2s0
    prints trial 'switch Wi-Fi on' try_it || fail "an interface that is down went unexplained"

    access_point 43 6 15 ssid=Home bss=guest43 bssid=02:00:00:00:2b:01 ssid=Guests
    access_point 44 6 8 'ssid=Flat 12'
    access_point 45 6 0 ssid=Bakery
    access_point 46 1 3 ssid=Printer
    printf '%s\n' ctrl_interface=/run/laptop 'network={' 'ssid="Home"' "psk=$KEY" disabled=1 '}' >laptop.conf
    on_laptop wpa_supplicant -B -P "$PWD/client42.pid" -i wlp2s0 -c laptop.conf -f client42.log
    eventually prints trial 'the best first: 11, 1, 6.' try_it
    holds trial 'is not connected' 'At 5 GHz and 80 MHz'
    [[ $(<trial) != *advised* ]] || fail "it advises a move for no router: $(<trial)"
    step "without a connection, it ranks the channels:"$'\n'"$(<trial)"

    join_home 2437
    joined=$(comings_and_goings 42)
    : >scanning
    keep_scanning &
    scanner=$!
    eventually grep OK scans_asked
    # A scan may lose a beacon, but it must not fail for the supplicant's.
    try_it >trial 2>&1 || fail "$(<trial)"
    rm scanning
    wait "$scanner"
    step "it copes with the scans of wpa_supplicant"

    export -f on_fresh_laptop
    export CONFIG_FOLDER
    SUDO=on_fresh_laptop as_in_manual 'Try it on a laptop'
    holds printed 'Move to channel 11' 'is on channel 6 at 2.4 GHz, and is 20 MHz wide' 'its 2.4 GHz channel to 11'
    [[ $(<printed) != *Guests* && $(<printed) != *'MHz  "Home"'* ]] || fail "its own networks count"
    [[ $(comings_and_goings 42) == "$joined" ]] || fail "the laptop lost its connection"
    is_tuned 43 '6 20 2437' || fail "the router has moved"

    retire 46
    for radio in 43 44 45; do
        stop_access_point "$radio"
    done
    access_point 45 44 3 "$(in_block 42 44)"
    access_point 43 36 15 ssid=Home "$(in_block 42 36)"
    access_point 44 44 8 'ssid2=P"\e[2J\xff\ncaf\xc3\xa9"' "$(in_block 42 44)"
    join_home 5180
    eventually prints trial 'Move to channel 44' try_it
    holds trial 'at 5 GHz, and is 80 MHz wide' '"\x1b[2J\xff\x0acafé"'
    step "at 80 MHz, it advises the primary channel of its neighbours, and an odd name stays text"
    retire {42..45}
}
