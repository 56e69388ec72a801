#!/bin/bash
# The manual's links lead somewhere, its keys exist, and the README and docs/trouble.md show what the programs print.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
need jq python3
pages=("$DDFA_SOURCE"/{README,CONTRIBUTING}.md "$DDFA_SOURCE"/docs/*.md)

step "links and keys"
python3 "$DDFA_SOURCE/tests/system/tools/links.py" "${pages[@]}"
grep -ohP '`\K(cluster|allocator|radio|channel|multicast|daemon|exec|wifi)\.(?!(c|h|md|conf|sh)\b)[a-z_]+' "${pages[@]}" |
    sort -u >keys
while read -r key; do
    grep -qF "{\"$key\"," "$DDFA_SOURCE/common/options.c" || fail "the manual names $key, which is no key"
done <keys

step "the words that docs/trouble.md looks up"
grep '^| `' "$DDFA_SOURCE/docs/trouble.md" | cut -d '|' -f 2 | awk -F '`' '{ for (i = 2; i < NF; i += 2) print $i }' >phrases
while read -r phrase; do
    grep -qF "$phrase" "$DDFA_SOURCE"/{daemon/explanation.c,common/history.c} || fail "no status or history says \"$phrase\""
done <phrases

without_times() {
    sed -E 's/^[0-9-]+ [0-9:]+ +[0-9.]+ m?s//; s/ +/ /g'
}

step "a cluster that leaves a loud neighbour"
start barn cluster.{bands=1-3,initial_band=2,position=40\,10} radio.dry_run=yes
start mill cluster.{bands=1-3,initial_band=1,position=20\,0} radio.dry_run=yes
start well cluster.{bands=1-3,initial_band=3,position=60\,70} radio.dry_run=yes
start gate cluster.{bands=1-3,initial_band=1}
export DDFA_SOCKET=$PWD/gate.sock
eventually 60 prints_as_shown README.md "What a running daemon shows"
says "stays, as no band is better: band 2 is 7.0 dB louder" printed
prints_as_shown docs/trouble.md "It moved" without_times
stop_all
