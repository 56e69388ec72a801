# shellcheck shell=bash
# What every recipe must do with its shipped configuration. A test defines "air CHANNEL=DBM...", which sets what its
# stand-in hears; the other channels are loud. The stand-in keeps the channel in use in the file "channel", and adds
# each move that it is asked for to the file "asked".
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq

RECIPES=$DDFA_SOURCE/recipes
FAST=(allocator.scan_interval=100ms allocator.backoff=0s)
RECORDED=daemon.record_file=record.jsonl
put channel 11
: >asked

# configure RECIPE: writes RECIPE.conf as it is installed.
configure() {
    sed -e "s|@recipesdir@|$RECIPES|" -e "s|@sysconfdir@/ddfa|$PWD|" "$RECIPES/$1.conf.in" >"$1.conf"
}

# advice_is RECIPE FILTER [DDFAD_OPTION...]
advice_is() {
    ddfad -c "$1.conf" --once --json "${@:3}" | input_is "$2"
}

# refuses TEXT COMMAND...: it fails with that cause, whole in the line that ddfad shows, and asks for no move.
refuses() {
    : >asked
    exits 1 "${@:2}"
    tail -n 1 err | cut -c 1-159 >cause
    says "$1" cause
    [[ ! -s out && ! -s asked ]] || fail "$*: it printed $(<out), and asked for $(<asked)"
    cat err >>refusals.log
}

# advises_and_moves RECIPE
advises_and_moves() {
    configure "$1"
    step "it stays while the channel is good enough, even one that it would not choose, and for a small gain"
    put channel 24
    air 24=-77 25=-90
    advice_is "$1" '.band == 24 and .advised_band == 24'
    put channel 11
    air 11=-60 25=-67
    advice_is "$1" '.band == 11 and .advised_band == 11'

    step "for a clear gain it advises one of its four channels, and moves only when it is allowed to"
    air 11=-60 25=-80 26=-90
    start a "--config=$1.conf"
    eventually 60 status_is a '.advised_band == 25 and .warnings == []'
    stop a
    [[ ! -s asked ]] || fail "the default moved the network"
    start a "--config=$1.conf" radio.dry_run=no $RECORDED
    eventually 60 status_is a '.pending_band == 25 or .band == 25'
    put channel 25
    ctl a scan >/dev/null
    eventually 30 status_is a '.band == 25 and .switches == 1 and .hold_left_s > 14 * 86400 and .warnings == []'
    ctl a --json status >>status.log

    step "an owner who takes the move back, as after devices were lost, is not overruled"
    put channel 11
    air 11=-60 25=-80
    eventually 60 status_is a '.band == 11'
    scans_pass a 2
    status_is a '.band == 11 and .pending_band == null and .hold_left_s > 14 * 86400'
    stop a
    [[ $(<asked) == 25 ]] || fail "it asked for: $(<asked)"
}

# warns_and_stays RECIPE TEXT: the daemon shows that cause, and asks for no move.
warns_and_stays() {
    : >asked
    start a "--config=$1.conf" radio.dry_run=no $RECORDED
    eventually 30 status_is a "any(.warnings[]; contains(\"$2\"))"
    ctl a --json status >>status.log
    stop a
    [[ ! -s asked ]] || fail "it asked for: $(<asked)"
}

# never_shown TEXT: it is in no configuration, and so in no command line, and in no log, status, error or recording.
never_shown() {
    cat ./*.conf a.log status.log refusals.log record.jsonl* >shown
    ! grep -F -- "$1" shown || fail "a secret was shown"
}

# Writes server.key, and server.pem for localhost, which signs itself.
make_certificate() {
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=localhost \
        -addext subjectAltName=DNS:localhost -keyout server.key -out server.pem 2>/dev/null
}

# need_python MODULE...: the recipes run with the system's Python.
need_python() {
    local module
    for module; do
        /usr/bin/python3 -c "import $module" 2>/dev/null || skip "/usr/bin/python3 lacks the module $module"
    done
}
