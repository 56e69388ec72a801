#!/bin/bash
# The Debian package is lintian-clean. On a fresh machine it follows docs/deploy.md, reboots, upgrades and is purged.
# packages: debhelper dpkg-dev lintian mmdebstrap procps
# shellcheck source=tests/testbed/support/machine.sh
source "$(dirname "$0")/support/machine.sh"
# shellcheck source=tests/testbed/support/release.sh
source "$DDFA_SOURCE/tests/testbed/support/release.sh"
need dpkg-buildpackage dh lintian jq

step "build"
unpack_release source
[[ "ddfad $(dpkg-parsechangelog -l source/debian/changelog -S Version)" == "$(ddfad --version)" ]] ||
    fail "debian/changelog and configure.ac give different versions"
(cd source && DEB_BUILD_OPTIONS="nocheck noautodbgsym" dpkg-buildpackage --no-sign) >build.log 2>&1

step "lintian"
lintian --allow-root --display-info --fail-on error,warning,info ddfa_*.changes

step "install"
cp ddfa_*.deb machine/ddfa.deb
boot
inside ip link add eth0 up type veth peer name cable
inside ip link set cable up
inside ip address add 10.77.0.1/24 dev eth0
inside dpkg -i /ddfa.deb >>dpkg.log
property_matches ddfad ActiveState '^inactive$'
for file in man/man8/ddfad.8.gz man/man5/ddfad.conf.5.gz man/man1/ddfa{ctl,lab}.1.gz doc/ddfa/docs/deploy.md \
    bash-completion/completions/ddfa{d,ctl,lab} ddfa/recipes/recipe.py; do
    inside test -s "/usr/share/$file" || fail "the package lacks /usr/share/$file"
done
grep -rhoE '/usr/share/(doc/)?ddfa/[-a-z0-9_./]*[a-z0-9]' source/{README.md,docs,man,hooks,debian/changelog} | sort -u >named
says /usr/share/ddfa/dashboard.json named
while read -r file; do
    [[ -s machine$file ]] || fail "the manual names $file, which the package lacks"
done <named
for file in machine/usr/share/ddfa/{hooks,recipes}/*; do
    [[ ${file##*/} == *.* || -x $file ]] || fail "$file cannot be run"
done
main_job inside setpriv --reuid 1000 --regid 1000 --clear-groups

step "the manual's steps"
inside sh -ec "cd /root; $(blocks docs/deploy.md sh '2. Describe')
    $(blocks docs/deploy.md sh '3. Start')" >manual.log
inside sh -c 'grep -v metrics_listen /root/site/barn.conf >/etc/ddfa/barn.conf'
inside systemctl enable --now ddfad@barn 2>>manual.log
eventually 30 service_is '.name == "gate" and .heard == 1'
inside busybox wget -q -O - http://127.0.0.1:9477/metrics >page
says 'ddfa_info{name="gate"' page

bands() {
    echo "$(inside ddfactl --json status | jq .band) $(inside ddfactl -i barn --json status | jq .band)"
}

step "an upgrade restarts both daemons on their bands, and keeps the configuration"
inside ddfactl -i barn wait --timeout 60s >/dev/null
before=$(bands)
pids=("$(property ddfad MainPID)" "$(property ddfad@barn MainPID)")
inside dpkg -i /ddfa.deb >>dpkg.log
for pid in "${pids[@]}"; do
    inside test ! -e "/proc/$pid" || fail "a daemon was not restarted"
done
service_is '.name == "gate"'
[[ $(bands) == "$before" ]] || fail "the upgrade changed the bands from $before to $(bands)"

step "so does a reboot, though the interface is not there yet"
power_off
boot
[[ $(bands) == "$before" ]] || fail "the reboot changed the bands from $before to $(bands)"
service_is 'any(.warning_codes[]; . == "interface")'

step "a purge leaves only the operator's files"
inside dpkg --purge ddfa >>dpkg.log 2>&1
property_matches ddfad ActiveState '^inactive$'
property_matches ddfad@barn ActiveState '^inactive$'
inside find /etc /usr /var/lib -path '*ddfa*' ! -type d | sort >left
diff left <(printf '%s\n' /etc/ddfa/barn.conf /etc/ddfa/ddfa.key)
power_off
