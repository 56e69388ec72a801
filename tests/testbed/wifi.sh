#!/bin/bash
# Real hostapd access points and real clients on the kernel's simulated radios, in a VM without a network. ddfad runs
# there from its own unit with the drop-in wifi.conf. support/wifi_run.sh lists the scenarios. To run only some:
#   make -C build check TESTS=tests/testbed/wifi.sh SCENARIOS='radar guest'
# Debian's hostapd has no 802.11be, so multi_link runs only if NEW_HOSTAPD is the full path of hostapd 2.12 or later.
# packages: mmdebstrap qemu-system-x86 cpio kmod xz-utils
testbed=$(dirname "$(realpath "$0")")
if [[ -z ${DDFA_KERNEL:-} ]]; then
    [[ $(uname -m) == x86_64 ]] || { echo "SKIP: the VM runs this build's programs, and is x86-64" && exit 77; }
    grep -q 'define WITH_WIFI' "$DDFA_BUILD/autoconf.h" || { echo "SKIP: built without Wi-Fi" && exit 77; }
    DDFA_ROOT_FOLDER=$(bash "$testbed/rootfs.sh") || exit
    DDFA_KERNEL=$(bash "$testbed/support/kernel.sh") || exit
    export DDFA_ROOT_FOLDER DDFA_KERNEL TEST_LIMIT_S=1200
fi
# shellcheck source=tests/system/lib.sh
source "$testbed/../system/lib.sh"
need qemu-system-x86_64 cpio

mkdir machine changes work
mount -t overlay -o "lowerdir=$DDFA_ROOT_FOLDER,upperdir=$PWD/changes,workdir=$PWD/work" overlay machine
make -s -C "$DDFA_BUILD" install DESTDIR="$PWD/machine" >/dev/null
install -D -m 644 -t machine/etc/systemd/system/ddfad@.service.d "$DDFA_SOURCE/systemd/wifi.conf"
cp -r "$testbed"/support/wifi_*.sh "$testbed/../system/manual.sh" "$DDFA_KERNEL/modules" machine/root
[[ -z ${NEW_HOSTAPD:-} ]] || install "$NEW_HOSTAPD" machine/root/hostapd
install -D -t machine/root/docs "$DDFA_SOURCE/docs/wifi.md"
cat >machine/etc/systemd/system/wifi-test.service <<EOF
[Unit]
DefaultDependencies=no
Wants=systemd-journald.service
After=systemd-journald.service
SuccessAction=poweroff-immediate
FailureAction=poweroff-immediate

[Service]
Type=oneshot
ExecStart=/bin/bash /root/wifi_run.sh ${SCENARIOS:-}
StandardOutput=tty
StandardError=tty
EOF
# Nothing else of a boot is needed, and all of it is slow without KVM.
printf '[Unit]\nDefaultDependencies=no\n' |
    tee machine/etc/systemd/system/{sysinit,basic}.target >/dev/null
rm -r machine/{etc,lib}/systemd/system/sysinit.target.wants machine/lib/systemd/system-generators

# The whole machine boots from memory. A shared folder would make each look-up of a file wait for a busy host.
install "$testbed/support/wifi_init.sh" machine/init
(cd machine && find . -regextype egrep -regex '\./(var/(cache|lib/(apt|dpkg))|usr/share/(doc|info|locale|man|zoneinfo))' \
    -prune -o \( -name gconv -o -name 'perl*' \) -prune -o -print | cpio --quiet -o -H newc) >initramfs.cpio

step "booting"
# With norandmaps, a library is at the same address in every process, so the emulator translates it only once.
options='console=ttyS0 quiet loglevel=1 panic=-1 mitigations=off norandmaps cryptomgr.notests systemd.show_status=no'
qemu-system-x86_64 -accel tcg -smp 2 -m 1024 -nic none -display none -monitor none -serial stdio -no-reboot \
    -kernel "$DDFA_KERNEL/vmlinuz" -initrd initramfs.cpio -append "$options" </dev/null | tee console
step "powered off"
grep -q '^every scenario passed' console || fail "a scenario failed in the VM"
