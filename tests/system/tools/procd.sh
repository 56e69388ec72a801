# shellcheck shell=dash
# Stand-ins for what OpenWrt's init script calls. UCI is files of "SECTION OPTION VALUE" lines, netifd is the file
# wireless.json, and each of procd's instances becomes a file NAME.instance of "PARAMETER WORD" lines. Those of the
# start before are in the folder "running".

config_load() {
    uci_file=$1.uci
}

uci_values() {
    sed -n "s/^$1 $2 //p" "$uci_file"
}

config_get() {
    set -- "$1" "$(uci_values "$2" "$3" | paste -s -d ' ')" "${4:-}"
    eval "$1=\${2:-\$3}"
}

config_get_bool() {
    config_get "$@"
}

config_foreach() {
    local section
    # shellcheck disable=SC2013
    for section in $(sed -n "s/ TYPE $2\$//p" "$uci_file"); do "$1" "$section"; done
}

config_list_foreach() {
    uci_values "$1" "$2" | while read -r item; do "$3" "$item"; done
}

# uci -q get FILE.SECTION.OPTION
uci() {
    local name="${3#*.}"
    (uci_file=${3%%.*}.uci && uci_values "${name%.*}" "${name#*.}" | paste -s -d ' ')
}

logger() {
    echo "$*" >>logged
}

list_instances() {
    local file
    for file in running/*.instance; do
        [ ! -e "$file" ] || sed -n 's/^command //p' "$file" |
            jq -nR --arg name "$(basename "$file" .instance)" '{($name): {command: [inputs]}}'
    done | jq -s '{ddfa: {instances: add}}'
}

ubus() {
    case $* in
    'call network.wireless status') cat wireless.json ;;
    'call service event '*) echo "$4" | jq -c . >>events ;;
    'call service list '*) list_instances ;;
    *) return 1 ;;
    esac
}

# It knows only the expressions that the script uses.
jsonfilter() {
    printf '%s' "$2" | jq -r "$(echo "$4" |
        sed "s/^@\.*/./; s/'/\"/g; s/\[\*\]/[]?/; s/\[@\(.*\)=\(.*\)\]/[]? | select(\1 == \2)/") // empty"
}

procd_open_instance() {
    instance=$1.instance
    : >"$instance"
}

procd_set_param() {
    local name="$1" word
    shift
    for word; do echo "$name $word"; done >>"$instance"
}

procd_append_param() {
    procd_set_param "$@"
}

procd_add_jail() {
    procd_set_param jail "$@"
}

procd_close_instance() {
    instance=
}

procd_add_reload_trigger() {
    echo "config.change $1"
}

procd_add_raw_trigger() {
    echo "$*"
}
