# shellcheck shell=bash
# Lists what the programs on PATH offer to other programs, one thing a line: commands, flags, JSON fields with their
# types, metrics with their labels, and CSV columns. Sourced after lib.sh.

# fields WHAT: those of the JSON on standard input.
fields() {
    jq -r --arg what "$1" 'paths as $path | getpath($path) as $value |
        "field \($what) " + ($path | map(if type == "number" then "[]" else ".\(.)" end) | add) |
        ., (select($value != null) | "\(.) \($value | type)")'
}

# flags PROGRAM [COMMAND]
flags() {
    "$@" --help | sed -nE "s/^ +(-[a-zA-Z], )?(--[a-z-]+).*/flag $* \1\2/p; s/^  ([a-z]+)( [A-Z]+)?  .*/command $* \1/p"
}

offered_by_daemon() {
    flags ddfad
    flags ddfactl
    start loud cluster.initial_band=1 cluster.position=3,0
    ctl loud pin 1 >/dev/null
    start advised cluster.initial_band=1 radio.dry_run=yes
    eventually 30 status_is advised .advised_band
    start moved cluster.initial_band=1 cluster.position=1,0
    eventually 30 status_is moved '.switches > 0'
    start alone multicast.port=47701
    eventually 60 status_is alone '.warning_codes != []'
    local name
    for name in advised alone; do
        ctl "$name" --json status | fields status
        ctl "$name" metrics | sed -E '/^# HELP/d; s/^# TYPE/metric/; /^ddfa/ { s/="[^"]*"//g; s/ [^ ]*$//; s/^/sample / }'
    done
    ctl moved --json history | fields history
    ctl moved --json metrics | fields metrics
    ddfactl --json genkey | fields genkey
    for name in scan sleep wake 'pin 2' unpin reload; do
        # shellcheck disable=SC2086
        ctl alone --json $name | jq '{band}' | fields "$name"
    done
    stop_all
    ddfad --once --json --set radio.type=exec --set 'exec.scan_command=printf "1 -50\n2 -90\n"' --set cluster.bands=1,2 \
        --set 'exec.band_command=echo 1' | fields once
}

offered_by_lab() {
    flags ddfalab
    local command
    for command in run sim export paper advise compare; do
        flags ddfalab "$command"
    done
    ddfalab sim line:6 --bands 2 --json --csv result.csv | fields sim
    head -n 1 result.csv | tr -d '\r' | tr , '\n' | nl -w 1 -s ' ' | sed 's/^/column /'
    ddfalab sim line:6 --bands 2 --json --churn 0.01 --duration 200s --interferer x=4,y=4,band=2,power=10dBm >churned || true
    jq 'walk(if type == "number" then null else . end)' churned | fields churned
    printf 'name,x,y,channel\na,0,0,1\nb,9,0,1\nc,0,9,1\n' >today.csv
    ddfalab sim today.csv --bands 1,6,11 --set radio.type=wifi --json | fields plan
    ddfalab run line:4 --bands 2 --json | fields run
    ddfalab advise line:20 --bands 2 --churn 0.01 --runs 2 --json | fields advise
    ddfalab compare grid:3x3 --bands 3 --runs 1 --json | jq 'walk(if type == "number" then null else . end)' | fields compare
    ddfalab paper --out figures --runs 1 --json | jq -s 'map({(.claim): map_values(null)}) | add' | fields paper
}

offered() {
    {
        offered_by_daemon
        offered_by_lab
    } >offered.unsorted
    LC_ALL=C sort -u offered.unsorted
}
