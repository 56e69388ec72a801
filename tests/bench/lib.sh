# shellcheck shell=bash
# What the benchmarks with real daemons share. Sourced after tests/system/lib.sh.
export LC_ALL=C

# calculate EXPRESSION FORMAT
calculate() {
    awk "BEGIN { printf \"$2\", $1 }"
}

# cpu_ns PID...
cpu_ns() {
    local files=("${@/#//proc/}")
    awk '{ sum += $1 } END { printf "%.0f", sum }' "${files[@]/%//schedstat}"
}

# wall_s SITE [OPTION]...: of a whole `ddfalab run`, which must settle in a true local minimum.
wall_s() {
    local began=$EPOCHREALTIME
    ddfalab run "$@" --reference none --json >result.json 2>lab.log
    calculate "$EPOCHREALTIME - $began" '%.1f\n'
    json_is result.json '.settled and .local_minimum'
}
