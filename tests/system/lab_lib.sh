# shellcheck shell=bash disable=SC2016,SC2034,SC2004
# What the tests of "ddfalab run" share. Source it after lib.sh.

mkdir -m 1777 tmp
export TMPDIR=$PWD/tmp

LAB_FAST=(--reference none)
for setting in "${FAST[@]}"; do
    LAB_FAST+=(--set "$setting")
done

# lab NAME ARGUMENT...: starts "ddfalab run" with NAME.json and NAME.log. LAUNCH_PREFIX works as for launch.
lab() {
    ${LAUNCH_PREFIX:-} ddfalab run --json "${LAB_FAST[@]}" "${@:2}" >"$1.json" 2>"$1.log" &
    pid_of[$1]=$!
}

# lab_ends NAME STATUS
lab_ends() {
    local status=0
    wait "${pid_of[$1]}" || status=$?
    ((status == $2)) || fail "$1 exited with status $status instead of $2"
}

# The running daemons of the whole test, as process numbers.
daemons() {
    grep -lE '^[0-9]+ \(ddfad\) [^Z]' /proc/[0-9]*/stat 2>/dev/null | cut -d/ -f3 || true
}

daemons_number() {
    (($(daemons | wc -l) == $1))
}

nothing_is_left() {
    daemons_number 0 && [[ -z $(ls -A tmp) ]] && ! grep -qsE '\(ddfa-cleanup\) [^Z]' /proc/[0-9]*/stat
}

# measures_truly FILE GAIN: every active cluster measured what the jq filter GAIN gives for the others on its band, and
# has no quieter band. GAIN sees the two clusters as $from and $to.
measures_truly() {
    json_is "$1" '. as $site | def gain($from; $to): '"$2"';
        def heard($to; $band): [$site.clusters[] | select(.active and . != $to and .band == $band) | gain(.; $to)]
            | add + pow(10; -9.5);
        .settled and .local_minimum and all(.clusters[] | select(.active); . as $to | heard($to; .band) as $own
            | (10 * ($own | log10) - .interference_dbm | fabs) < 1e-6
            and all($site.bands[]; heard($to; .) > $own * (1 - 1e-8)))'
}

# inverse_power EXPONENT: the GAIN of clusters at 0 dBm that have positions.
inverse_power() {
    echo "pow([([(\$from.x - \$to.x, \$from.y - \$to.y, \$from.z - \$to.z) | . * .] | add), 1] | max; -$1 / 2)"
}
