# shellcheck shell=bash
# Sourced after lib.sh by tests that build ddfa again, away from the checkout.

# shellcheck source=tests/system/await.sh
source "$DDFA_SOURCE/tests/system/await.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
unset MAKEFLAGS MAKELEVEL MFLAGS

# unpack_release FOLDER: what `make dist` packs. Tests that run side by side share the build folder, hence the lock.
unpack_release() {
    mkdir "$1"
    # shellcheck disable=SC2016
    flock "$DDFA_BUILD/config.status" \
        sh -c 'make -s -C "$1" dist distdir=ddfa-testbed && mv "$1/ddfa-testbed.tar.gz" .' sh "$DDFA_BUILD" >dist.log 2>&1
    tar -xf ddfa-testbed.tar.gz -C "$1" --strip-components 1
}

# main_job [RUNNER...]: with the installed programs, real daemons on a line of six share two bands.
main_job() {
    "$@" ddfalab run line:6 --bands 2 --json --set allocator.scan_interval=300ms >job.json
    json_is job.json '.settled and .switches > 0 and .interference < .worst_case / 2'
}
