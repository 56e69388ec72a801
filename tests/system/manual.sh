# shellcheck shell=bash
# For tests that run the manual's own commands. Sourced after lib.sh.

# blocks PAGE LANGUAGE [HEADING]: the page's code in that language, all of it or that under the "## " heading which
# starts so.
blocks() {
    awk -v fence="\`\`\`$2" -v heading="${3:+## $3}" '/^## / && !open { within = index($0, heading) == 1 }
        /^```/ { open = $0 == fence; next } open && (within || heading == "")' "$DDFA_SOURCE/$1"
}

# Figures differ from run to run, so a line that has any is cut down to its first word.
outline() {
    sed -E '/[0-9]/ { s/[0-9a-f]{16}//; s/^[^a-zA-Z]*([a-zA-Z]*).*/\1/ }; s/ +/ /g'
}

# prints_as_shown PAGE HEADING [FILTER]: runs the lines that start with "$ " in the "console" blocks, and compares their
# output, which is left in the file "printed", with the other lines. Both go through FILTER, which is outline by default.
prints_as_shown() {
    blocks "$1" console "$2" >shown
    sed -n 's/^\$ //p' shown | grep . >commands || fail "$1 has no commands under \"$2\""
    LC_ALL=C.UTF-8 timeout 200 bash commands >printed 2>&1 || true
    diff <(grep -v '^\$ ' shown | "${3:-outline}") <("${3:-outline}" <printed)
}
