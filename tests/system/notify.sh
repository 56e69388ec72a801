#!/bin/bash
# What the daemon tells a service manager, here a socket that writes down each message.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq socat

socat -u UNIX-RECV:manager.sock OPEN:told,creat,append &
eventually 20 test -S manager.sock

# told PATTERN: datagrams are written end to end, so the pattern can span several.
told() {
    tr '\n' ' ' <told | grep -qE "$1"
}

echo '[cluster]' >a.conf
NOTIFY_SOCKET=$PWD/manager.sock WATCHDOG_USEC=300000 launch a "--config=$PWD/a.conf" cluster.initial_band=2

step "the socket answers once the daemon is ready"
eventually 20 told 'READY=1'
ctl a status >/dev/null

step "the status follows the band, and the watchdog is fed"
eventually 20 told 'STATUS=[^=]*band 2'
ctl a pin 3 >/dev/null
eventually 20 told 'STATUS=[^=]*band 3'
eventually 20 told 'STATUS=band 3, pinned; warning: no other cluster heard'
eventually 20 told '(WATCHDOG=1.*){4}'

step "a reload ends in readiness, even when the file is bad"
ctl a reload >/dev/null
eventually 20 told 'RELOADING=1 MONOTONIC_USEC=[0-9]+.*READY=1'
: >told
echo 'bnads = 1, 2' >>a.conf
exits 1 ctl a reload
eventually 20 told 'RELOADING=1 MONOTONIC_USEC=[0-9]+.*READY=1'

stop a
eventually 20 told 'STOPPING=1'

step "a manager that is gone does no harm"
NOTIFY_SOCKET=$PWD/gone.sock WATCHDOG_USEC=30000 start b
scans_pass b 1
stop b
says "cannot notify systemd" b.log
(($(grep -c "cannot notify systemd" b.log) <= 6)) || fail "the log is flooded"
