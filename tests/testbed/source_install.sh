#!/bin/bash
# The release tarball holds what a clone does, builds, installs outside the checkout, and runs the main job there.
# packages: git man-db
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/../system/lib.sh"
# shellcheck source=tests/testbed/support/release.sh
source "$DDFA_SOURCE/tests/testbed/support/release.sh"
need autoreconf git jq man
[[ -e $DDFA_SOURCE/.git ]] || skip "the source is no git checkout"
printf '[safe]\ndirectory = *\n' >gitconfig
export GIT_CONFIG_GLOBAL=$PWD/gitconfig

# installed COMMAND...: with nothing of the checkout in reach.
installed() {
    env -i "PATH=$PWD/prefix/bin:$PWD/prefix/sbin:/usr/bin:/bin" "$@"
}

step "the tarball holds all that git does"
unpack_release tarball
git -C "$DDFA_SOURCE" ls-files | grep -vE '(^|/)\.(ci/|git|clang)' | while read -r file; do
    [[ -e tarball/$file || ! -e $DDFA_SOURCE/$file ]] || echo "$file"
done >missing
[[ ! -s missing ]] || fail "make dist leaves out: $(cat missing)"

# It has the tarball's sources, so compiling them a second time would show nothing more.
step "a clone configures, and has every file that its build needs"
git clone --quiet --depth 1 "file://$(realpath "$DDFA_SOURCE")" clone
(cd clone && autoreconf -i && ./configure && make --dry-run install) >clone.log 2>&1

# Optimizing would double the time, and the package's build does it.
step "the tarball builds, and git ignores what that leaves"
(cd tarball && ./configure "--prefix=${PWD%/*}/prefix" CFLAGS=-O0 && make "-j$(nproc)" install) >tarball.log 2>&1
cp clone/.gitignore tarball
git -C tarball --git-dir=../clone/.git --work-tree=. ls-files --others --exclude-standard >unknown
[[ ! -s unknown ]] || fail "git neither has nor ignores: $(cat unknown)"

step "the installed programs work without the source"
mv tarball elsewhere
main_job installed
installed ddfad --check >checked
says "$PWD/prefix/etc/ddfa/ddfad.conf is valid" checked
says "ExecStart=$PWD/prefix/sbin/ddfad" prefix/lib/systemd/system/ddfad.service
installed man -w ddfad ddfad.conf ddfactl ddfalab >pages
(($(grep -c "^$PWD/prefix/" pages) == 4)) || fail "manuals are missing: $(cat pages)"
mv elsewhere tarball

step "installing again and uninstalling both spare an edited configuration"
config=prefix/etc/ddfa/ddfad.conf
echo "# mine" | tee mine >"$config"
make -C tarball install uninstall >>tarball.log 2>&1
cmp mine "$config"
[[ $(find prefix ! -type d) == "$config" ]] || fail "left behind: $(find prefix ! -type d)"
