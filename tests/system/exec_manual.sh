#!/bin/bash
# The commands in docs/exec.md print what the page shows.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"

# block LANGUAGE: the page's blocks of that kind, each followed by a line of dashes.
block() {
    awk -v fence="\`\`\`$1" '/^```$/ && open { print (fence ~ /sh/ ? "echo " : "") "-----"; open = 0 } open; $0 == fence { open = 1 }' \
        "$DDFA_SOURCE/docs/exec.md"
}

# Leaves out what depends on the moment: times, counts of scans, and where the daemon is as the reload returns.
steady() {
    sed -E '/^  (scans|daemon) /d; /^workshop: band [0-9]+, not settled$/d; s/^[-0-9]+ [:0-9]+ +[.0-9]+ m?s/WHEN/; s/ +/ /g'
}

block sh >commands
block text | steady >shown
LC_ALL=C.UTF-8 timeout 120 bash commands >printed 2>&1 || fail "the commands ended with status $?: $(<printed)"
grep -q 'band 20, settled' shown || fail "the page's output was not found"
steady <printed | diff shown -
