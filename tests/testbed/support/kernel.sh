#!/bin/bash
# Prints the path of a folder with a kernel of the release (vmlinuz) and the modules that the Wi-Fi testbed loads, numbered
# in the order in which they load. It is fetched on first use, so call this before entering a network namespace.
set -euo pipefail
PATH=$PATH:/usr/sbin:/sbin
command -v depmod >/dev/null || { echo "SKIP: kmod is not installed" >&2 && exit 77; }

wanted=(ccm ctr cmac gcm ghash-generic mac80211_hwsim)
# Debian 12 has 6.12 beside its usual kernel, whose simulated radios are too old for 6 GHz.
for family in linux-image-6.12-amd64 linux-image-amd64; do
    package=$(apt-cache depends "$family" 2>/dev/null | awk '$1 == "Depends:" && /linux-image/ { print $2; exit }') || true
    [[ ! $package ]] || break
done
[[ $package ]] || { echo "SKIP: apt knows no linux-image-amd64" >&2 && exit 77; }

cache=${XDG_CACHE_HOME:-$HOME/.cache}/ddfa
kernel=$cache/$package-$(echo "${wanted[*]}" | sha256sum | cut -c 1-12)
if [[ ! -d $kernel ]]; then
    mkdir -p "$cache"
    scratch=$(mktemp -d -p "$cache")
    trap 'rm -rf "$scratch"' EXIT
    cd "$scratch"
    apt-get -qq -o APT::Sandbox::User=root download "$package" >&2
    dpkg -x ./*.deb tree
    version=${package#linux-image-}
    [[ -d tree/lib ]] || ln -s usr/lib tree/lib
    depmod -b tree "$version"
    mkdir -p kept/modules
    cp tree/boot/vmlinuz-* kept/vmlinuz
    modprobe -d "$PWD/tree" -S "$version" -C /dev/null --show-depends -a "${wanted[@]}" |
        awk '$1 == "insmod" && !seen[$2]++ { print 100 + n++, $2 }' |
        while read -r number module; do
            xz -dcf "$module" >"kept/modules/$number-$(basename "$module" .xz)"
        done
    mv -T kept "$kernel"
fi
echo "$kernel"
