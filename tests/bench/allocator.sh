#!/usr/bin/env bash
# The second table in docs/allocator.md: `ddfalab compare` on the paper's three sites, side by side.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
ddfalab compare line:100 --bands 2 --runs 50 --seed 5001 >"$work/line"
ddfalab compare grid:10x10 --bands 4 --runs 50 --seed 5001 >"$work/grid"
ddfalab compare hex:10x10 --bands 4 --runs 50 --seed 5001 >"$work/hex"

printf '%s\n' '| method | line:100 | grid:10x10 | hex:10x10 | on the grid |' '| --- | --- | --- | --- | --- |'
awk -F ' *[|] *' '
    /^[|] ---/ { row = 0; started[FILENAME] = 1; next }
    !started[FILENAME] || !/^[|]/ { next }
    {
        cell = $3 ", " $5 ", " $6
        if (split($7, runs, " of ") == 2 && runs[1] != runs[2])
            cell = cell " (" $7 " settled)"
        title[++row] = $2
        cells[row] = cells[row] " | " cell
        if (FILENAME ~ /grid$/)
            remark[row] = $8
    }
    END { for (i = 1; i <= row; i++) print "| " title[i] cells[i] " | " remark[i] " |" }
' "$work/line" "$work/grid" "$work/hex"
