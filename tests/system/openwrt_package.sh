#!/bin/bash
# What OpenWrt's package takes from the checkout. tests/testbed/routers.sh builds just that.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
unset MAKEFLAGS MAKELEVEL MFLAGS

mkdir sdk checkout
cp "$DDFA_SOURCE/tests/system/tools/openwrt_rules.mk" sdk/rules.mk
touch sdk/package.mk
mapfile -t folders < <(sed -n 's|^include \([^/]*\)/.*|\1|p' "$DDFA_SOURCE/Makefile.am" | sort -u)
(cd "$DDFA_SOURCE" && cp -r LICENSE Makefile.am configure.ac "${folders[@]}" "$OLDPWD/checkout")
chmod -R u+w checkout

# rebuilds: whether the package would be built afresh.
rebuilds() {
    rm -rf prepared
    mv sdk/depends before 2>/dev/null || touch before
    make -s -C checkout/openwrt/ddfa "TOPDIR=$PWD/sdk" "PKG_BUILD_DIR=$PWD/prepared" || fail "Build/Prepare failed"
    ! cmp -s before sdk/depends
}

step "a build in the checkout neither comes along nor starts the package's build again"
rebuilds
find prepared -type f | sort >clean
says prepared/daemon/main.c clean
mkdir -p checkout/{daemon/.deps,build-mipsel}
touch checkout/{ddfad,Makefile,config.status,autoconf.h,libdaemon.a,daemon/main.o,daemon/.deps/main.Po,build-mipsel/a.h}
! rebuilds || fail "the host's objects count as source"
find prepared -type f | sort | diff clean -

step "a changed or new source file does"
for file in daemon/main.c common/log.h tools/ddfactl/local.mk configure.ac daemon/new.c; do
    echo >>"checkout/$file"
    rebuilds || fail "a change to $file keeps the old binary"
    cmp "checkout/$file" "prepared/$file"
done
