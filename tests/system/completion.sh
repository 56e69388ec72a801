#!/bin/bash
# Bash completion offers what the programs accept.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need ddfalab
# shellcheck disable=SC1091
source "$DDFA_BUILD/etc/completion/ddfactl"

# offers "EXPECTED..." WORD...: the cursor is at the end of the last word.
offers() {
    COMP_WORDS=("${@:2}")
    COMP_CWORD=$(($# - 2))
    set +e
    "_$2" "$2" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
    set -e
    [[ ${COMPREPLY[*]} == "$1" ]] || fail "\"${*:2}\" offers \"${COMPREPLY[*]}\" instead of \"$1\""
}

touch 'my site.csv'
mkdir /run/ddfa-wlan0 plans
touch /run/ddfa-wlan0/ddfad.sock

offers '--config --check' ddfad --c
offers 'multicast.key_file=' ddfad --set multicast.k
offers 'my site.csv' ddfad -c my
for command in status watch history heard fleet scan wait sleep wake pin unpin reload metrics genkey; do
    offers "$command" ddfactl --json "$command"
done
offers '' ddfactl status ''
offers '--timeout' ddfactl wait --t
offers 'wlan0' ddfactl -i ''
offers 'export' ddfalab e
offers 'my site.csv' ddfalab sim m
offers '--keep' ddfalab run line:3 --k
offers '' ddfalab sim line:3 --k
offers 'argmin anneal' ddfalab sim line:3 --policy a
offers 'plans' ddfalab export line:3 --out ''
