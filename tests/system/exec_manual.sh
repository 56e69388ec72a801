#!/bin/bash
# The commands in docs/exec.md print what the page shows.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/manual.sh
source "$(dirname "$0")/manual.sh"

# Leaves out what depends on the moment: times, counts of scans, and where the daemon is as the reload returns.
steady() {
    sed -E '/^  (scans|daemon) /d; /^workshop: band [0-9]+, not settled$/d; s/^[-0-9]+ [:0-9]+ +[.0-9]+ m?s/WHEN/; s/ +/ /g'
}

blocks docs/exec.md sh >commands
blocks docs/exec.md text | steady >shown
LC_ALL=C.UTF-8 timeout 120 bash commands >printed 2>&1 || fail "the commands ended with status $?: $(<printed)"
says 'band 20, settled' shown
steady <printed | diff shown -
