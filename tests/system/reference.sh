#!/bin/bash
# The reference pages name every field, metric, warning, command and option that the programs have.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

# names PAGE BEFORE AFTER: the page has each word of standard input, between those two patterns.
names() {
    local word count=0
    sed 's/\\-/-/g' "$DDFA_SOURCE/$1" >page
    while read -r word; do
        grep -qE -- "$2$word$3" page || fail "$1 does not describe $word"
        count=$((count + 1))
    done < <(sort -u)
    ((count > 3)) || fail "only $count words were found for $1"
}

start a
start b cluster.position=10,0
eventually 20 status_is a '.heard == 1 and .band != null'
for command in status history heard; do
    ctl a --json $command
done | jq -r '., .bands[0], .moves[0], (.heard | arrays[0]) | objects | keys[]' | names docs/control.md '[`"]' '[`"]'
stop_all

grep -oP '^ *\{"\Kddfa_\w+' "$DDFA_SOURCE/daemon/service/metrics.c" | names docs/monitoring.md '`' '[`{]'
grep -rhzoP --include='*.c' '(warnings_raise\([^,]*,\s*|WARNING_CODE |\[KIND_\w+\] = )"\K[a-z_]+(?=")' "$DDFA_SOURCE/daemon" |
    tr '\0' '\n' | names man/ddfad.8 '^\.B ' '$'
ddfad --help | grep -oP '^ .*?\K--[a-z-]+' | names man/ddfad.8 '^\.B.* ' '\b'
ddfactl --help | grep -oP '^  \K[a-z]+|^ .*?\K--[a-z-]+' | names man/ddfactl.1 '^\.B.* ' '\b'
