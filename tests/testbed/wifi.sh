#!/bin/bash
# Real hostapd access points and real clients on the kernel's simulated radios, in a VM without a network. ddfad runs
# there from its own unit with the drop-in wifi.conf. support/wifi_run.sh lists the scenarios. To run only some:
#   make -C build check TESTS=tests/testbed/wifi.sh SCENARIOS='radar guest'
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
make -s -C "$DDFA_BUILD" install DESTDIR="$PWD/machine" >install.log
install -D -m 644 -t machine/etc/systemd/system/ddfad@.service.d "$DDFA_SOURCE/systemd/wifi.conf"
cp "$testbed"/support/wifi_*.sh "$DDFA_KERNEL"/modules/*hwsim.ko machine/root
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

mkdir -p initramfs/{bin,lib/firmware}
cp -r "$DDFA_KERNEL/modules" initramfs
install "$testbed/support/wifi_init.sh" initramfs/init
cp machine/bin/busybox initramfs/bin
chroot machine /lib64/ld-linux-x86-64.so.2 --list /bin/busybox | grep -o '/[^ ]*' | while read -r library; do
    mkdir -p "initramfs${library%/*}"
    chroot machine cat "$library" | install /dev/stdin "initramfs$library"
done
for file in regulatory.db regulatory.db.p7s; do
    cp "machine/lib/firmware/$file-debian" "initramfs/lib/firmware/$file"
done
(cd initramfs && find . | cpio --quiet -o -H newc) >initramfs.cpio

step "booting"
qemu-system-x86_64 -accel tcg -smp 2 -m 1024 -nic none -display none -monitor none -serial stdio -no-reboot \
    -kernel "$DDFA_KERNEL/vmlinuz" -initrd initramfs.cpio \
    -append 'console=ttyS0 quiet loglevel=1 panic=-1 mitigations=off cryptomgr.notests systemd.show_status=no' \
    -virtfs local,path=machine,mount_tag=host,security_model=none,readonly=on,multidevs=remap </dev/null | tee console
step "powered off"
grep -q '^every scenario passed' console || fail "a scenario failed in the VM"
