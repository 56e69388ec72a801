#!/bin/bash
# The first process of the Wi-Fi testbed's VM: it makes the radios, and hands over to systemd.
set -e
PATH=/usr/sbin:/usr/bin:/sbin:/bin
for module in /root/modules/*; do
    case $module in
    *hwsim*) insmod "$module" radios=47 support_p2p_device=0 ;;
    *) insmod "$module" ;;
    esac
done
# A unit's sandbox cannot be built on the kernel's first file system, so the same files become a mount above it.
busybox mount --bind / /mnt
cd /mnt
busybox mount --move . /
exec chroot . /lib/systemd/systemd --unit=wifi-test.service
