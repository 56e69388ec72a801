# shellcheck shell=bash
# Sourced first by every system test. It runs the test again in network, mount and process namespaces of its own, so
# no packet and no process can leave, and puts it in an empty scratch folder.
set -euo pipefail

skip() {
    echo "SKIP: $*"
    exit 77
}

if [[ ${DDFA_TEST_SANDBOX:-} != "$0" ]]; then
    namespaces=(--net --mount --pid --fork --kill-child --mount-proc)
    ((EUID == 0)) || namespaces+=(--map-root-user)
    unshare "${namespaces[@]}" true || skip "this kernel or container allows no namespaces"
    script=$(realpath "$0")
    DDFA_TEST_SANDBOX=$script DDFA_TEST_UID=$EUID \
        exec timeout -s KILL "${TEST_LIMIT_S:-300}" unshare "${namespaces[@]}" bash "$script" "$@"
fi

unset DDFA_SOCKET XDG_RUNTIME_DIR NOTIFY_SOCKET STATE_DIRECTORY RUNTIME_DIRECTORY CREDENTIALS_DIRECTORY
mount -t tmpfs -o mode=755 tmpfs /run
ip link set lo up
mkdir -m 755 /run/test
cd /run/test

declare -A pid_of=()

show_logs() {
    local status=$? log shown=0
    if ((status != 0 && status != 77)); then
        for log in *.log; do
            [[ -f $log ]] && ((shown++ < 8)) && tail -v -n 15 "$log"
        done
    elif grep -sE -A 30 'Sanitizer|runtime error' ./*.log; then
        status=1
    fi
    exit "$status"
}
trap show_logs EXIT

fail() {
    echo "FAIL: $*" >&2
    exit 1
}

step() {
    echo "[${SECONDS}s] $*"
}

# need COMMAND...
need() {
    local command
    for command; do
        command -v "$command" >/dev/null || skip "$command is not installed"
    done
}

need_root() {
    ((DDFA_TEST_UID == 0)) || skip "this test needs real root: $1"
}

# eventually SECONDS COMMAND...: polls until the command succeeds.
eventually() {
    local deadline=$((SECONDS + $1))
    shift
    until "$@" >/dev/null 2>&1; do
        ((SECONDS <= deadline)) || "$@" || fail "still not true: $*"
        sleep 0.05
    done
}

# json_is FILE FILTER [JQ_OPTION...]: the filter holds for the file's JSON.
json_is() {
    jq -en "${@:3}" "input | $2" "$1" >/dev/null || fail "not true: $2 in $(head -c 1500 "$1")"
}

# says TEXT FILE: the file holds the text.
says() {
    grep -qF -- "$1" "$2" || fail "\"$1\" is not in: $(head -c 3000 "$2")"
}

# exits STATUS COMMAND...: the command ends with that status. Its output is left in the files out and err.
exits() {
    local status=0
    "${@:2}" >out 2>err || status=$?
    ((status == $1)) || fail "exit status $status instead of $1: ${*:2}: $(cat err)"
}

# put FILE LINE...: a reader never sees half of it.
put() {
    printf '%s\n' "${@:2}" >"$1.new"
    mv "$1.new" "$1"
}

# Several times faster than the defaults, and still sound on a busy machine.
FAST=(allocator.scan_interval=300ms allocator.backoff=100ms multicast.burst_interval=25ms multicast.dwell=100ms)

# launch NAME [SETTING | --OPTION]...: starts a daemon with NAME.sock and NAME.log. LAUNCH_PREFIX may hold a command
# that executes it, such as "ip netns exec host1".
launch() {
    local name=$1 setting arguments=()
    for setting in "${FAST[@]}" "cluster.name=$name" "daemon.socket=$PWD/$name.sock" "${@:2}"; do
        if [[ $setting == -* ]]; then arguments+=("$setting"); else arguments+=(--set "$setting"); fi
    done
    ${LAUNCH_PREFIX:-} ddfad "${arguments[@]}" >>"$name.log" 2>&1 &
    pid_of[$name]=$!
}

# start NAME [SETTING | --OPTION]...: launches a daemon and waits until it answers.
start() {
    launch "$@"
    eventually 20 ctl "$1" status
}

# stop NAME: the daemon exits cleanly on SIGTERM.
stop() {
    kill -TERM "${pid_of[$1]}"
    wait "${pid_of[$1]}" || fail "$1 exited with status $?"
    unset "pid_of[$1]"
}

stop_all() {
    local name
    for name in "${!pid_of[@]}"; do
        stop "$name"
    done
}

# ctl NAME ARGUMENT...
ctl() {
    ddfactl -s "$PWD/$1.sock" "${@:2}"
}

# field NAME FILTER: prints part of a daemon's status.
field() {
    ctl "$1" --json status | jq -r "$2"
}

# input_is FILTER: the filter holds for the JSON on standard input, which is shown if not.
input_is() {
    jq -en "input | if $1 then true else (debug | false) end" >/dev/null
}

# status_is NAME FILTER
status_is() {
    ctl "$1" --json status | input_is "$2"
}

# scans_pass NAME COUNT: waits until the daemon has made that many more valid scans.
scans_pass() {
    eventually 90 status_is "$1" ".scans >= $(($(field "$1" .scans) + $2))"
}

# private_folder PATH: makes it an empty folder that this test alone sees, and leaves what lies beside it in sight.
private_folder() {
    local parent=${1%/*} entry seen
    while [[ ! -d $parent ]]; do parent=${parent%/*}; done
    seen=$(mktemp -d -p "$PWD")
    mount --rbind "$parent" "$seen"
    mount -t tmpfs tmpfs "$parent"
    for entry in "$seen"/*; do
        [[ ! -e $entry || $1/ == "$parent/${entry##*/}"/* ]] || ln -s "$entry" "$parent"
    done
    mkdir -p "$1"
}

# crash NAME
crash() {
    kill -KILL "${pid_of[$1]}"
    wait "${pid_of[$1]}" 2>/dev/null || true
    unset "pid_of[$1]"
}

# Daemons that start from now on suffer the faults of tools/faults.c.
allow_faults() {
    cc -D_GNU_SOURCE -shared -fPIC -o faults.so "$DDFA_SOURCE/tests/system/tools/faults.c"
    LAUNCH_PREFIX="env LD_PRELOAD=$PWD/faults.so ASAN_OPTIONS=${ASAN_OPTIONS:-}:verify_asan_link_order=0"
}
