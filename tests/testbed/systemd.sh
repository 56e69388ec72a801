#!/bin/bash
# The installed units, under a real systemd as PID 1.
# packages: mmdebstrap procps
# shellcheck source=tests/testbed/support/machine.sh
source "$(dirname "$0")/support/machine.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
need jq

unset MAKEFLAGS MAKELEVEL MFLAGS
make -s -C "$DDFA_BUILD" install "DESTDIR=$PWD/machine" >installed
# shellcheck disable=SC2016
etc=$(make -s -C "$DDFA_BUILD" --eval 'where: ; @echo $(sysconfdir)' where)/ddfa

# configure NAME POSITION
configure() {
    cat >"machine$etc/$1.conf" <<END
[cluster]
name = $1
position = $2
initial_band = auto
[allocator]
scan_interval = 300ms
[multicast]
key_file = ddfa.key
extra_key_file = extra.key
[daemon]
control_group = staff
END
}

as_user() {
    inside setpriv --reuid 1000 --regid 1000 "$@"
}

logged() {
    inside journalctl --quiet --output cat --unit "$1" --priority "$2..$2" | grep -F -- "$3"
}

boot

step "the units are valid and well confined"
for unit in ddfad.service ddfad@b.service; do
    inside systemd-analyze verify --man=no --recursive-errors=no "$unit"
    inside systemd-analyze security --threshold=15 "$unit" | tail -n 1
done

step "the service starts as installed, with no key, no root and no capabilities"
inside systemctl start ddfad
inside ddfactl wait --timeout 60s >/dev/null
eventually 20 property_matches ddfad StatusText "band $(inside ddfactl --json status | jq .band)"
inside cat "/proc/$(property ddfad MainPID)/status" >process
grep -qP '^Uid:\t6\d{4}\t' process || fail "not a dynamic user: $(grep Uid process)"
says $'CapBnd:\t0000000000000000' process
says $'Seccomp:\t2' process

step "a deaf host says so in its status line, and fails the strict check"
eventually 20 property_matches ddfad StatusText "settled; warning: no other cluster heard"
exits 1 inside ddfactl wait --strict

step "the journal has priorities"
eventually 20 logged ddfad warning "no other cluster heard"
eventually 20 logged ddfad info "starts"

step "an instance beside it, with a key that only root can read"
inside sh -c "umask 077 && ddfactl genkey >$etc/ddfa.key"
configure ddfad 0,0
configure b 10,0
exits 1 inside ddfactl reload && says "ddfa.key has changed" err
inside systemctl restart ddfad
inside systemctl start ddfad@b
eventually 30 service_is '.name == "b" and .heard == 1' -i b
eventually 30 service_is '.name == "ddfad" and .heard == 1'

step "the manual's three rounds change the key, and a reload never passes for a restart"
inside sh -c 'umask 077 && ddfactl genkey >/root/new.key'
old_key=$(inside ddfactl --json status | jq .site.key)
mapfile -t rounds < <(blocks docs/networks.md sh "Changing the key")
((${#rounds[@]} == 3)) || fail "the manual has ${#rounds[@]} rounds"
for round in "${rounds[@]}"; do
    inside env -C "$etc" HOME=/root sh -ec "$round"
    exits 1 inside ddfactl reload && says 'use "systemctl restart"' err
    for unit in ddfad ddfad@b; do
        # Restarts this close together would reach systemd's limit.
        inside systemctl reset-failed $unit
        inside systemctl restart $unit
        eventually 30 service_is '.heard == 1 and .bursts.rejected.key == 0'
        eventually 30 service_is '.heard == 1 and .bursts.rejected.key == 0' -i b
    done
done
service_is ".site.key != $old_key and .site.extra_key == \"none\""

step "the extra key is accepted, and an instance can have its own"
inside sh -c "umask 077 && ddfactl genkey >$etc/b.key"
mkdir machine/etc/systemd/system/ddfad{,@b}.service.d
printf '[Service]\nLoadCredential=key:%s\n' "$etc/b.key" >machine/etc/systemd/system/ddfad@b.service.d/key.conf
printf '[Service]\nWatchdogSec=3s\nLimitCORE=0\n' >machine/etc/systemd/system/ddfad.service.d/quick.conf
inside systemctl daemon-reload
inside systemctl restart ddfad@b
eventually 30 service_is 'any(.warning_codes[]; . == "only_rejected")'
inside cp -p "$etc/b.key" "$etc/extra.key"
exits 1 inside ddfactl reload
says "extra.key has changed" err
exits 1 inside systemctl reload ddfad
inside systemctl restart ddfad
eventually 30 service_is '.heard == 1 and .site.extra_key != "none"'
exits 0 inside ddfactl reload
says "systemd loads those only at a restart" out

step "an ordinary user may look, and the control group may command"
as_user --clear-groups ddfactl status >/dev/null
as_user --clear-groups ddfactl -i b metrics >/dev/null
exits 1 as_user --clear-groups ddfactl pin 4
says control_group err
as_user --groups "$(inside getent group staff | cut -d : -f 3)" ddfactl pin 4 >/dev/null
eventually 20 property_matches ddfad StatusText "band 4"

step "a reload applies a good file and reports a bad one"
pid=$(property ddfad MainPID)
sed -i 's/^name = .*/name = renamed/' "machine$etc/ddfad.conf"
inside systemctl reload ddfad
service_is '.name == "renamed"'
cp "machine$etc/ddfad.conf" good.conf
echo "metrics_lsiten = :9477" >>"machine$etc/ddfad.conf"
exits 1 inside systemctl reload ddfad
eventually 20 logged ddfad err 'ddfad.conf:12'
cp good.conf "machine$etc/ddfad.conf"

step "the one setting of docs/replay.md turns recording on"
blocks docs/replay.md ini >>"machine$etc/ddfad.conf"
inside systemctl reload ddfad
eventually 20 inside grep -q '"scan"' /var/lib/ddfa/record.jsonl
blocks docs/replay.md sh | sed 's/^sudo //' >machine/tmp.sh
inside sh -c 'mkdir -m 755 /srv/copy && cd /srv/copy && sh /tmp.sh'
as_user --clear-groups ddfalab replay --json /srv/copy/record.jsonl | input_is '.scans > 0'

step "the watchdog spares a working daemon, and replaces a frozen one, which keeps its pin"
inside ddfactl watch --timeout 4s >/dev/null
property_matches ddfad MainPID "^$pid$"
inside sh -c "kill -STOP $pid"
eventually 60 property_matches ddfad NRestarts '^1$'
eventually 20 service_is '.band == 4 and .pinned'
logged ddfad err "Watchdog timeout" >/dev/null

step "a stop is clean"
inside systemctl stop ddfad ddfad@b
property_matches ddfad Result '^success$'
property_matches ddfad@b Result '^success$'
inside test ! -e /run/ddfa -a ! -e /run/ddfa-b
inside test -s /var/lib/ddfa-b/state.json

step "the hook that shapes a link names the drop-in that it needs, and works with it"
# shellcheck disable=SC2016
hooks=$(make -s -C "$DDFA_BUILD" --eval 'where: ; @echo $(hooksdir)' where)
inside ip link add name cell up type veth peer name member
printf '%s\n' '[channel]' 'noise_floor = -30dBm' '[daemon]' "hook_command = $hooks/shape cell 500kHz" \
    >"machine$etc/shaped.conf"
inside systemctl start ddfad@shaped
eventually 30 service_is 'any(.warnings[]; contains("shape.conf"))' -i shaped
inside mkdir /etc/systemd/system/ddfad@shaped.service.d
inside ln -s "$hooks/shape.conf" /etc/systemd/system/ddfad@shaped.service.d/
inside systemctl daemon-reload
inside systemctl restart ddfad@shaped
# The burst is 50 ms of that rate only if tc could read the kernel's clock rate.
eventually 30 inside sh -c 'tc class show dev cell | grep -E "rate 4983Kbit .* burst 311[0-9]{2}b"'
inside systemctl stop ddfad@shaped

step "a bad file fails the start"
exits 1 inside systemctl start ddfad@missing
eventually 20 logged ddfad@missing err "missing.conf"
power_off
