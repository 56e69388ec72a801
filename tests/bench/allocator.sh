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
    /^[|] method/ { for (i = 2; i < NF; i++) column[$i] = i; row = 0; next }
    !/^[|]/ || /^[|] ---/ { next }
    {
        cell = $column["share of best capacity"]
        for (i = split("moves per cluster,time to settle", names, ","); i > 0; i--) {
            figure[i] = $column[names[i]]
            sub(/ ± [0-9.]+/, "", figure[i])
        }
        cell = cell ", " figure[1] ", " figure[2]
        if (split($column["runs settled"], runs, " of ") == 2 && runs[1] != runs[2])
            cell = cell " (" $column["runs settled"] " settled)"
        title[++row] = $2
        cells[row] = cells[row] " | " cell
        if (FILENAME ~ /grid$/)
            remark[row] = $column["remarks"]
    }
    END { for (i = 1; i <= row; i++) print "| " title[i] cells[i] " | " remark[i] " |" }
' "$work/line" "$work/grid" "$work/hex"
