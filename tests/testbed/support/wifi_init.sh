#!/bin/busybox sh
# shellcheck shell=dash
# The first process of the Wi-Fi testbed's VM: it makes the radios, and hands over to systemd in the root folder.
set -e
/bin/busybox --install -s /bin
mkdir -p /host /changes /machine
for module in /modules/*; do
    case $module in
    *hwsim*) insmod "$module" radios=42 support_p2p_device=0 ;;
    *) insmod "$module" ;;
    esac
done
mount -t 9p -o trans=virtio,version=9p2000.L,cache=loose,msize=512000,ro host /host
mount -t tmpfs tmpfs /changes
mkdir /changes/upper /changes/work
mount -t overlay -o lowerdir=/host,upperdir=/changes/upper,workdir=/changes/work overlay /machine
exec switch_root /machine /lib/systemd/systemd --unit=wifi-test.service
