#!/usr/bin/env bash
# CPU time of `ddfalab sim` on sites that have today's channels, and so get a list of changes.
# packages: time
set -euo pipefail
# shellcheck source=tests/bench/lib.sh
. "$DDFA_SOURCE/tests/bench/lib.sh"
enter_scratch_folder

# site RADIOS: at random, 600 to a square kilometre, on any of the channels 1 to 11.
site() {
    awk -v radios="$1" 'function draw(below) { state = state * 48271 % 2147483647; return state % below }
        BEGIN {
            state = 1; side = int(1000 * sqrt(radios / 600)); print "name,x,y,channel"
            for (i = 0; i < radios; i++) printf "n%d,%d,%d,%d\n", i, draw(side), draw(side), 1 + draw(11)
        }' >"$1.csv"
}

# seconds RADIOS [OPTION]...: the changes must have been ranked.
seconds() {
    timed ddfalab sim "$1.csv" --bands 1,6,11 "${@:2}" || true
    grep -qF 'the most useful first' out || { cat err out >&2 && exit 1; }
    cpu_s 2
}

# row TITLE TARGET [OPTION]...
row() {
    local small large
    small=$(seconds 600 "${@:3}")
    large=$(seconds 6000 "${@:3}")
    echo "| $1 | $large s | 600 radios: $small s | $2 |"
}

site 600
site 6000
row "planning 6,000 radios from today's channels, with \`--reference none\`" "60 s; 1 s for 600" --reference none
row "the same under Wi-Fi in open air, where each hears hundreds" "60 s; 3 s for 600" \
    --reference none --set radio.type=wifi
row "the same indoors, with the central search" "60 s; 3 s for 600" \
    --set radio.type=wifi --set channel.path_loss_exponent=3
