#!/bin/bash
# OpenWrt's init script under busybox, with stand-ins for procd, UCI and netifd, and the real daemon.
# packages: busybox
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/manual.sh
source "$(dirname "$0")/manual.sh"
need busybox jq socat
files=$DDFA_SOURCE/openwrt/ddfa/files
grep -q 'define WITH_WIFI' "$DDFA_BUILD/autoconf.h" || skip "built without Wi-Fi"
private_folder /etc/ddfa
echo 'ddfa:x:0:0::/:/bin/false' >passwd
mount --bind passwd /etc/passwd
mkdir sbin
mount --bind /usr/sbin sbin
mount -t tmpfs tmpfs /usr/sbin
find "$PWD/sbin/" -mindepth 1 -maxdepth 1 ! -name ddfad ! -name ujail -exec ln -s -t /usr/sbin {} +
ln -s "$DDFA_BUILD/ddfad" /usr/sbin

# on_router FILE COMMAND
on_router() {
    # shellcheck disable=SC2016
    busybox sh -uc '. "$1" && . "$2" && eval "$3"' sh "$DDFA_SOURCE/tests/system/tools/procd.sh" "$files/$1" "$2"
}

# What rc.common does for both start and reload.
reload() {
    rm -rf running && mkdir running
    find . -maxdepth 1 -name '*.instance' -exec mv {} running \;
    on_router ddfa.init 'start_service; service_started'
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
reload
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
DEVTYPE=wlan ACTION=move on_router ddfa.hotplug true
DEVTYPE=bridge ACTION=add on_router ddfa.hotplug true
on_router ddfa.init service_triggers >triggers
[[ $(wc -l <events) == 1 ]] || fail "a bridge is no radio"
says "$(jq -r .type events) 10000 /etc/init.d/ddfa reload" triggers
sed -i s/phy1-ap0/upstairs/ wireless.json
reload
says 'command wifi.interface=upstairs' radio1.instance

step "procd merges equal commands, so events that never stop must give different ones"
: >events
: >uptime
mount --bind uptime /proc/uptime
for second in {100..129}; do
    echo "$second.25 9.00" >uptime
    ACTION=ifupdate on_router ddfa.hotplug true
done
umount /proc/uptime
says 'reload %slot%' triggers
json_is events '[., inputs] | group_by(.data.slot | strings) | map(length) == [10, 10, 10]'
[[ $(grep -c 'init.d/ddfa reload' triggers) == 1 ]] || fail "another trigger can put a reload off: $(<triggers)"

step "UCI sets the channels, a dry run and any other key, and can leave a radio out"
# shellcheck disable=SC2016
put ddfa.uci 'all dry_run 1' 'all set allocator.hold=6h' 'radio0 channels 1 6, 11' 'radio0 dry_run 0' \
    'radio0 set cluster.name=the attic; $(reboot)' 'radio1 enabled 0'
reload
[[ ! -e radio1.instance ]] || fail "a disabled radio was started"
diff <(sed -n 's/^command //p' radio0.instance | grep -v '^--set$' | tail -n 5) - <<'EOF'
radio.dry_run=1
allocator.hold=6h
cluster.bands=1,6,11
radio.dry_run=0
cluster.name=the attic; $(reboot)
EOF
run_instance radio0 --check

step "a bad setting fails the reload, and leaves that radio's daemon as it is"
cp radio0.instance before
put ddfa.uci 'radio0 set allocator.hodl=6h'
exits 1 reload
diff <(blocks docs/openwrt.md console Settings | grep -v '^# ') err
says 'did you mean allocator.hold?' logged
diff before radio0.instance
says 'command wifi.interface=upstairs' radio1.instance
rm radio0.instance
exits 1 reload
says 'radio0 is not started' err
[[ ! -e radio0.instance && -e radio1.instance ]] || fail "it started $(echo ./*.instance)"

step "the radio's own list of channels narrows the choice, and a recording goes to memory"
printf '%s\n' 'radio0 channels 1' 'radio0 channels 6-11' >>wireless.uci
put ddfa.uci 'all record 1' 'radio1 record 0'
reload
says 'command wifi.chanlist=1 6-11' radio0.instance
says 'command daemon.record_file=/var/run/ddfa-radio0/record.jsonl' radio0.instance
run_instance radio0 --check
! grep -E 'chanlist|record' radio1.instance || fail "radio1 has radio0's settings"

step "each line of the log has its own priority"
says 'env DDFA_LOG=syslog' radio0.instance
mkdir dev
touch dev/null
mount --bind /dev/null dev/null
socat -u UNIX-RECV:dev/log CREATE:syslog &
eventually 20 test -S dev/log
# shellcheck disable=SC2016
logging=(env DDFA_LOG=syslog unshare --mount sh -c 'mount --rbind dev /dev && exec "$@"' sh ddfad)
exits 1 "${logging[@]}" --set allocator.hold=soon
"${logging[@]}" --set "daemon.socket=$PWD/a.sock" --set radio.type=wifi --set wifi.interface=absent 2>>err &
# The facility daemon is 24, to which err adds 3, warning 4 and info 6.
for line in '<27>[^<]*soon' '<28>[^<]*absent' '<30>[^<]* ddfad\[[0-9]*\]: [^<]*starts'; do
    eventually 20 grep "$line" syslog
done
[[ ! -s err ]] || fail "procd would log this again, as an error: $(<err)"

step "with procd's jail, it is an ordinary user who may scan and no more"
mkdir jailed
sed "s|/sbin/ujail|$(command -v jq)|" "$files/ddfa.init" >jailed/ddfa.init
files=$PWD/jailed reload
says 'user ddfa' radio0.instance
# Most of a jail's options give it mounts of its own, among which /etc/TZ and the recording's folder would be missing.
[[ $(grep '^jail' radio0.instance) == 'jail ddfad-radio0' ]] || fail "the jail has $(grep '^jail' radio0.instance)"
says 'no_new_privs 1' radio0.instance
json_is "$files/ddfa.capabilities.json" '[.[][]] | unique == ["CAP_NET_ADMIN"]'
says "PKG_VERSION:=$(ddfad --version | cut -d ' ' -f 2)" "$files/../Makefile"
