#!/bin/bash
# OpenWrt's init script under busybox, with stand-ins for procd, UCI and netifd, and the real daemon.
# packages: busybox
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need busybox jq
files=$DDFA_SOURCE/openwrt/ddfa/files
grep -q 'define WITH_WIFI' "$DDFA_BUILD/autoconf.h" || skip "built without Wi-Fi"
private_folder /etc/ddfa
echo 'ddfa:x:0:0::/:/bin/false' >passwd
mount --bind passwd /etc/passwd

# on_router FILE COMMAND
on_router() {
    rm -f ./*.instance
    # shellcheck disable=SC2016
    busybox sh -uc '. "$1" && . "$2" && $3' sh "$DDFA_SOURCE/tests/system/tools/procd.sh" "$files/$1" "$2"
}

run_instance() {
    local words
    mapfile -t words < <(sed -n 's/^command //p' "$1.instance")
    ddfad "${words[@]:1}" "${@:2}"
}

put wireless.uci 'radio'{0,1,2}' TYPE wifi-device' 'default TYPE wifi-iface'
put ddfa.uci 'all TYPE ddfa'
jq -n 'def iface(name; mode): {ifname: name, config: {mode: mode}};
    {radio0: {interfaces: [iface("phy0-sta0"; "sta"), iface("phy0-ap0"; "ap"), iface("phy0-ap1"; "ap")]},
     radio1: {interfaces: [iface("phy1-ap0"; "ap")]}, radio2: {interfaces: [iface("phy2-mesh0"; "mesh")]}}' >wireless.json

step "one daemon for each radio with an access point, which ddfactl shows together"
on_router ddfa.init start_service
[[ $(echo ./*.instance) == './radio0.instance ./radio1.instance' ]] || fail "it started $(echo ./*.instance)"
says 'command wifi.interface=phy0-ap0' radio0.instance
for radio in radio0 radio1; do
    run_instance "$radio" >"$radio.log" 2>&1 &
    eventually 20 ddfactl -i "$radio" status
done
ddfactl >shown || true
says /var/run/hostapd/phy0-ap0 shown
says /var/run/hostapd/phy1-ap0 shown
[[ -z $(ls /etc/ddfa/state) ]] || fail "it wrote to flash without a move"

step "a renamed interface is followed"
DEVTYPE=wlan on_router ddfa.hotplug true
DEVTYPE=bridge on_router ddfa.hotplug true
on_router ddfa.init service_triggers >triggers
grep -qx "$(<events)" triggers || fail "nothing listens for $(<events)"
[[ $(wc -l <events) == 1 ]] || fail "a bridge is no radio"
sed -i s/phy1-ap0/upstairs/ wireless.json
on_router ddfa.init start_service
says 'command wifi.interface=upstairs' radio1.instance

step "UCI sets the channels, a dry run and any other key, and can leave a radio out"
# shellcheck disable=SC2016
put ddfa.uci 'all dry_run 1' 'all set allocator.hold=6h' 'radio0 channels 1 6, 11' 'radio0 dry_run 0' \
    'radio0 set cluster.name=the attic; $(reboot)' 'radio1 enabled 0'
on_router ddfa.init start_service
[[ ! -e radio1.instance ]] || fail "a disabled radio was started"
diff <(sed -n 's/^command //p' radio0.instance | grep -v '^--set$' | tail -n 5) - <<'EOF'
radio.dry_run=1
allocator.hold=6h
cluster.bands=1,6,11
radio.dry_run=0
cluster.name=the attic; $(reboot)
EOF
run_instance radio0 --check

step "with procd's jail, it is an ordinary user who may scan and no more"
mkdir jailed
sed "s|/sbin/ujail|$(command -v jq)|" "$files/ddfa.init" >jailed/ddfa.init
files=$PWD/jailed on_router ddfa.init start_service
says 'user ddfa' radio0.instance
says 'no_new_privs 1' radio0.instance
json_is "$files/ddfa.capabilities.json" '[.[][]] | unique == ["CAP_NET_ADMIN"]'
says "PKG_VERSION:=$(ddfad --version | cut -d ' ' -f 2)" "$files/../Makefile"
