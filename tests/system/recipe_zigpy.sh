#!/bin/bash
# The zigpy recipe, against a stand-in that prints what zigpy-cli prints, on bellows' scale.
# shellcheck source=tests/system/recipe_lib.sh
source "$(dirname "$0")/recipe_lib.sh"

mkdir bin
PATH=$PWD/bin:$PATH
cat >bin/zigpy <<'EOF2'
#!/bin/bash
echo "$*" >arguments
case $* in
*' info') printf '%s\n' 'PAN ID:                0x1234' "Channel:               $(<channel)" \
    'Channel mask:          [11, 15]' 'Network key:           5e:c2:e7' ;;
*' energy-scan --num-scans 1')
    printf '%s\n' 'Channel energy (mean of 1 / 5):' ------ ' - [11 ]     0.00%  ' '' 'Channel energy (mean of 2 / 5):' \
        ------ ' + Lower energy is better' ------
    awk -v own="$(<channel)" '{ printf " - %s%d%s%s   %6.2f%%  ###\n", $1 == own ? "[" : " ", $1, $1 == 26 ? "*" : " ",
        $1 == own ? "]" : " ", $2 }' energy ;;
*' change-channel --channel '*) echo "${*: -1}" >>asked ;;
*) exit 2 ;;
esac
EOF2
chmod +x bin/zigpy

air() {
    printf '%s\n' "$@" | awk -F = '{ dbm[$1] = $2 }
        END { for (c = 11; c <= 26; c++) print c, 100 / (1 + exp(-0.13 * ((c in dbm ? dbm[c] : -50) + 52.85))) }' >energy
}

advises_and_moves zigpy

step "ezsp's scale is straightened, so 15 dB shows as 15 dB; other radios' figures are left alone"
air 11=-70 15=-85
advice_is zigpy '[.bands[] | select(.band == 11 or .band == 15) | .interference_dbm | round] == [-70, -85]'
put energy '11 83.92' '15 100' '20 0' '26 104'
diff <("$RECIPES/zigpy" znp /dev/null scan) <(printf '%s\n' '11 83.92%' '15 100.00%' '20 0.00%' '26 100.00%')
diff <("$RECIPES/zigpy" ezsp /dev/null scan 15 20) <(printf '%s\n' '15 100.00%' '20 0.00%')

step "a baud rate is passed on"
"$RECIPES/zigpy" --baudrate 460800 ezsp '/dev/my stick' band >/dev/null
says 'radio --baudrate 460800 ezsp /dev/my stick info' arguments

step "zigpy's zeros for a coordinator that cannot scan are no readings"
put energy '11 0' '15 0'
refuses 'cannot scan' "$RECIPES/zigpy" znp /dev/null scan
never_shown 5e:c2
