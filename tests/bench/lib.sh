# shellcheck shell=bash
# What the benchmarks share. Those with real daemons source tests/system/lib.sh first.
export LC_ALL=C

# calculate EXPRESSION FORMAT
calculate() {
    awk "BEGIN { printf \"$2\", $1 }"
}

enter_scratch_folder() {
    scratch=$(mktemp -d)
    trap 'rm -r "$scratch"' EXIT
    cd "$scratch" || exit
}

# timed COMMAND...: leaves its output in the files out and err, and what it took for the next two functions.
timed() {
    env time -q -o usage -f '%U %S %M' "$@" >out 2>err
}

# cpu_s DECIMALS
cpu_s() {
    awk "{ printf \"%.$1f\", \$1 + \$2 }" usage
}

peak_mb() {
    awk '{ printf "%.0f", $3 * 1024 / 1e6 }' usage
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
