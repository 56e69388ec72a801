# shellcheck shell=bash
# The Wi-Fi testbed's walk through docs/wifi.md on an access point, with the manual's own commands and configuration.

# All is root here. SUDO may hold a command that runs the rest somewhere else.
sudo() {
    ${SUDO:-} "$@"
}
export -f sudo

# follow HEADING: runs the commands under it for which the manual shows no output.
follow() {
    blocks docs/wifi.md sh "$1" >steps
    [[ -s steps ]] || fail "there are no commands under \"$1\""
    bash -e steps >steps.log 2>&1 || fail "$(<steps.log)"
}

# The manual has the package's paths, and the build may have another prefix.
link_package_paths() {
    local dropins=(/usr/local/share/ddfa /usr/share/ddfa)
    [[ -e /etc/ddfa ]] || ln -s "$CONFIG_FOLDER" /etc/ddfa
    [[ -e ${dropins[1]} ]] || ln -s "${dropins[@]}"
}

manual() {
    together 0 37 40 41
    access_point 0 36 12 ssid=Home "$(in_block 42 36)"
    access_point 37 36 9 'ssid=Flat 12' "$(in_block 42 36)"
    access_point 40 44 3 ssid=Printer
    access_point 41 153 0 ssid=Bakery "$(in_block 155 153)"
    as_in_manual 'Try it on an access point'
    holds printed 'Move to channel 153' 'is 80 MHz wide' 'channel=153'
    eventually eval "$(grep hostapd_cli printed) | grep OK"
    eventually is_tuned 0 '153 80 5775'
    step "the command in the advice has moved it to $(tuned 0)"
    eventually owner_moves 0 5180 sec_channel_offset=1 center_freq1=5210 bandwidth=80 ht vht
    eventually is_tuned 0 '36 80 5210'

    link_package_paths
    blocks docs/wifi.md ini 'Run the daemon' >/etc/ddfa/ddfad.conf
    follow 'Run the daemon'
    eventually ddfactl scan
    as_in_manual 'Run the daemon'
    holds printed '(dry run)' Bakery

    # The manual's reader waits for hours.
    printf '%s\n' '[allocator]' {,max_}'scan_interval = 4s' 'backoff = 3s' 'calm = no' \
        '[wifi]' 'channels_per_scan = 16' >>/etc/ddfa/ddfad.conf
    follow 'Let it move'
    eventually is_tuned 0 '153 80 5775'
    as_in_manual 'Let it move'
    step "of the four primary channels in that block, the daemon has taken the neighbour's"

    printf '%s\n' '[allocator]' 'hold = 0s' >>/etc/ddfa/ddfad.conf
    eventually owner_moves 0 5785 sec_channel_offset=1 center_freq1=5775 bandwidth=80 ht vht
    eventually prints status 'band 157' ddfactl status
    ddfactl reload >/dev/null
    eventually is_tuned 0 '153 80 5775'
    step "put on 157 beside the neighbour on 153, it has matched that primary channel again"
    systemctl stop ddfad
    holds /var/lib/ddfa/record.jsonl '"event":"scan"' '"event":"move"'
    ! grep -iE 'wlan|Home|Flat 12|Printer|Bakery|([0-9a-f]{2}:){5}' /var/lib/ddfa/record.jsonl ||
        fail "the recording holds a network's name or address"
    step "its recording holds no network's name or address"
    retire 0 37 40 41
}
