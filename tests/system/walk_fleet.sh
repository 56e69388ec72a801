#!/bin/bash
# The commands of docs/deploy.md work on a LAN, and print what the page shows. The package's testbed runs the rest.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lan.sh
source "$DDFA_SOURCE/tests/system/lan.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
need jq ddfalab
export DDFA_SOCKET=$PWD/gate.sock

run_host() {
    LAUNCH_PREFIX="nsenter --net=/run/netns/$1" start "$1" "--config=$PWD/site/$1.conf" "${@:2}"
}

hosts=(gate barn mill well)
add_hosts "${hosts[@]}"
name_hosts "${hosts[@]}"
ip address add 10.77.0.254/24 dev lan

step "a healthy fleet"
blocks docs/deploy.md sh "2. Describe" | sh -e
for host in "${hosts[@]}"; do run_host "$host"; done
for host in "${hosts[@]}"; do hears "$host" 3; done
eventually 60 prints_as_shown docs/deploy.md "4. Check a host"
eventually 60 prints_as_shown docs/deploy.md "5. Check the fleet"

step "an unhappy one"
(umask 077 && ddfactl genkey >wrong.key)
stop mill
run_host mill "multicast.key_file=$PWD/wrong.key"
stop well
run_host well channel.path_loss_exponent=3
warns mill only_rejected
eventually 60 prints_as_shown docs/deploy.md "6. Find"
says "deaf; warning: hearing only rejected bursts; key differs from most (" printed
says "channel.path_loss_exponent differs from most (3 instead of 2)" printed
stop_all
