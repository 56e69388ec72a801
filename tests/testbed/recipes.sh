#!/bin/bash
# What the recipes need from a real systemd: the right to open OpenThread's socket, and a secret that only root can read.
# packages: mmdebstrap procps
# shellcheck source=tests/testbed/support/machine.sh
source "$(dirname "$0")/support/machine.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
need jq

unset MAKEFLAGS MAKELEVEL MFLAGS
make -s -C "$DDFA_BUILD" install "DESTDIR=$PWD/machine" >installed
# shellcheck disable=SC2016
read -r etc share < <(make -s -C "$DDFA_BUILD" --eval 'where: ; @echo $(sysconfdir)/ddfa $(pkgdatadir)' where)

# follow HEADING: runs the manual's commands as root.
follow() {
    inside sh -ec "$(blocks docs/thread-zigbee.md sh "$1" | sed "s|^sudo ||; s|/usr/share/ddfa|$share|g; s|/etc/ddfa|$etc|g")"
}

# shows INSTANCE FILTER
shows() {
    inside ddfactl -i "$1" --json status | input_is "$2"
}

# Like the real border router, this one leaves its socket's group and mode to its service.
cat >machine/etc/systemd/system/otbr-agent.service <<'END'
[Service]
ExecStart=perl -MIO::Socket::UNIX -e 'unlink $$path = "/run/openthread-wpan0.sock"; \
    $$socket = IO::Socket::UNIX->new(Local => $$path, Listen => 5); 1 while $$socket->accept'
END
cat >machine/usr/bin/ot-ctl <<'END'
#!/usr/bin/perl
use IO::Socket::UNIX;
IO::Socket::UNIX->new("/run/openthread-wpan0.sock") or die "connect session failed: $!\n";
chdir "/opt";
exec "./ot-ctl", @ARGV;
END
chmod +x machine/usr/bin/ot-ctl
install "$DDFA_SOURCE/tests/system/tools/ot-ctl" machine/opt
put machine/opt/channel 15
put machine/opt/air 15=-80
boot
inside systemctl start otbr-agent
eventually 20 inside test -S /run/openthread-wpan0.sock

step "the service may not open OpenThread's socket, and says so"
follow 'Keep watching'
eventually 30 shows openthread '.warnings[0] | contains("may not open")'

step "the manual's commands let it, and nobody else"
follow Thread
eventually 30 shows openthread '.band == 15 and .warnings == []'
inside ddfactl -i openthread scan >/dev/null
exits 1 inside setpriv --reuid 1000 --regid 1000 --clear-groups "$share/recipes/openthread" band
says 'may not open' err

step "an instance's commands get its secret as a credential"
# shellcheck disable=SC2016
put "machine$etc/zha.conf" '[cluster]' 'bands = 11, 20' '[radio]' 'type = exec' 'dry_run = yes' '[exec]' \
    'scan_command = echo 20 -80' 'band_command = sh -c "cat $CREDENTIALS_DIRECTORY/secret"'
(umask 077 && put "machine$etc/zha.secret" 20)
inside systemctl start ddfad@zha
eventually 30 shows zha '.band == 20'
power_off
