#!/bin/bash
# The builds for routers: against musl, and static for MIPS, where the daemon then runs under qemu with the exec radio.
# packages: musl-tools gcc-mipsel-linux-gnu libc6-dev-mipsel-cross qemu-user
if [[ -z ${DDFA_TEST_SANDBOX:-} ]]; then
    "$DDFA_SOURCE/openwrt/cross-build" libraries >/dev/null || { echo "SKIP: apt has no libraries for mipsel" && exit 77; }
fi
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/../system/lib.sh"
need musl-gcc mipsel-linux-gnu-gcc qemu-mipsel jq

step "taking the files that OpenWrt's package takes"
mkdir sdk
cp "$DDFA_SOURCE/tests/system/tools/openwrt_rules.mk" sdk/rules.mk
touch sdk/package.mk
MAKEFLAGS='' make -s -C "$DDFA_SOURCE/openwrt/ddfa" "TOPDIR=$PWD/sdk" "PKG_BUILD_DIR=$PWD/source"
install -D -t source/openwrt "$DDFA_SOURCE/openwrt/cross-build"

for target in musl mipsel; do
    step "building for $target"
    source/openwrt/cross-build "$target" "$PWD/$target"
done
readelf -l musl/ddfad >musl.headers
says ld-musl musl.headers

step "on MIPS, it chooses, moves and remembers"
mkdir bin
for program in ddfad ddfactl; do
    put "bin/$program" '#!/bin/sh' "exec qemu-mipsel $PWD/mipsel/$program \"\$@\""
done
put switch '#!/bin/sh' "echo \$1 >$PWD/band"
chmod +x bin/* switch
PATH=$PWD/bin:$PATH
put readings '11 214' '15 96' '25 18'
put band 11
RADIO=(radio.type=exec 'cluster.bands=11,15,25' exec.unit=ed 'exec.scan_command=cat readings' 'exec.band_command=cat band'
    exec.switch_command=./switch daemon.state_file=state.json)
start a "${RADIO[@]}"
eventually 60 status_is a '.band == 25 and .settled and .warnings == []'
stop a
json_is state.json '.band == 25'
