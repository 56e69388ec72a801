#!/bin/bash
# The commands of docs/lab.md, docs/reference.md and docs/paper.md print what the pages show.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/manual.sh
source "$DDFA_SOURCE/tests/system/manual.sh"
need jq ddfalab

# The simulator repeats itself, so every figure must be as shown: after a change to the rule, paste the new output into
# the page. Real daemons do not repeat themselves, and they print their progress.
without_timing() {
    grep -v '^ddfalab: ' | sed -E 's/after [0-9.]+ m?s/after TIME/; s/[0-9.]+/N/g'
}

for section in 1 2 3 4 5; do
    step "lab.md, section $section"
    prints_as_shown docs/lab.md "$section." cat
done
step "lab.md, real daemons"
prints_as_shown docs/lab.md 6. without_timing
step "reference.md and paper.md"
prints_as_shown docs/reference.md "The reference" cat
prints_as_shown docs/paper.md "Another channel" cat
prints_as_shown docs/paper.md "Your own site" cat

step "lab.md names every field of the JSON"
jq -r 'keys[], (.clusters[0] | keys[])' result.json >fields
jq -r 'keys[], (.rows.argmin | keys[])' table.json >>fields
while read -r field; do
    says "\`$field\`" "$DDFA_SOURCE/docs/lab.md"
done <fields
