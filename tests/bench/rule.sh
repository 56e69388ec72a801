#!/usr/bin/env bash
# The first table in docs/allocator.md: the default rule with exact and with noisy readings, beside one choice at
# power-on. The constants were tuned on seeds below 1000.
set -euo pipefail

SEED=${SEED:-5001}
RUNS=${RUNS:-200}

# row TITLE FILTER OPTION...: FILTER picks the run or a baseline.
row() {
    local site best line="| $1 |"
    for site in 'line:100 --bands 2' 'grid:10x10 --bands 4' 'hex:10x10 --bands 4'; do
        # shellcheck disable=SC2086
        best=$(ddfalab sim $site --json | jq .reference.capacity)
        # shellcheck disable=SC2086
        line+=$({ ddfalab sim $site --seed "$SEED" --runs "$RUNS" --reference none --json "${@:3}" || true; } |
            jq -r "$2 | [.capacity, .switches, .settle_time_s] | @tsv" |
            awk -v best="$best" -v timed="${TIMED:-0}" '
                { share = 100 * $1 / best; sum += share; squares += share^2; moves += $2 / 100; time += $3 }
                END { printf " %.1f ± %.2f %%, %.2f%s |", sum / NR, sqrt((squares / NR - (sum / NR)^2) / (NR - 1)),
                      moves / NR, timed ? sprintf(", %.1f s", time / NR) : "" }')
    done
    echo "$line"
}

noisy=(--set radio.type=exec --set channel.fading=2dB --duration 288min)
printf '%s\n' '| case | line:100 | grid:10x10 | hex:10x10 |' '| --- | --- | --- | --- |'
row 'one perfect choice at power-on' .baselines.power_on
TIMED=1 row 'exact readings' .
TIMED=1 row 'exact readings, calm = no' . --set allocator.calm=no
row '2 dB of noise, from one band' . "${noisy[@]}"
row '2 dB of noise, from random bands' . "${noisy[@]}" --start random
