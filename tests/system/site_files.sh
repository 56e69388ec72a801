#!/bin/bash
# A site's file is read whole or refused, and reading it leaves nothing behind.
# packages: gdal-bin
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/manual.sh
source "$(dirname "$0")/manual.sh"
need jq ogr2ogr python3

step "the manual's sheet is read as it shows"
blocks docs/sites.md csv "A first sheet" >aps.csv
prints_as_shown docs/sites.md "A first sheet" cat

step "sites that a release read give the same clusters"
for listing in "$DDFA_SOURCE"/tests/released/*/sites.txt; do
    jq -r '.[0]' "$listing" | while read -r file; do
        ddfalab sim "${listing%.txt}/$file" --json 2>>read.log |
            jq -c --arg file "$file" '[$file, (.clusters[] | [.name, (.x, .y, .z | . // 0 | round)])]'
    done | diff "$listing" -
done

step "a map or a workbook that is damaged halfway is refused"
awk 'BEGIN { print "name,lat,lon"; for (i = 0; i < 2000; i++) printf "p%d,%.4f,4\n", i, 50 + i / 1000 }' >points.csv
awk -F, 'BEGIN { print "<gpx version=\"1.1\">" } END { print "</gpx>" }
    NR > 1 { printf "<wpt lat=\"%s\" lon=\"4\"><name>%s</name></wpt>\n", $2, $1 }' points.csv >whole.gpx
exits 0 ddfalab sim whole.gpx --reference none
says '2000 clusters' err
sed 's/p1500/fish \& chips/' whole.gpx >bad.gpx
ogr2ogr -f XLSX whole.xlsx points.csv
python3 - <<'END'
import zipfile
with zipfile.ZipFile("whole.xlsx") as whole, zipfile.ZipFile("bad.xlsx", "w") as bad:
    for name in whole.namelist():
        bad.writestr(name, whole.read(name).replace(b'<row r="1500">', b'<row r="1500"><'))
END
for file in bad.gpx bad.xlsx; do
    exits 1 ddfalab sim "$file"
    says 'XML parsing' err
done

step "a signal ends ogr2ogr too, and removes the copy of the site"
mkdir slow copies
put slow/ogr2ogr '#!/bin/sh' 'echo $$ >converter' 'exec sleep 100'
chmod +x slow/ogr2ogr
for signal in INT TERM HUP; do
    rm -f converter
    PATH=$PWD/slow:$PATH TMPDIR=$PWD/copies env --default-signal ddfalab sim whole.gpx &
    lab=$!
    eventually 20 test -s converter
    kill -s "$signal" "$lab"
    status=0
    wait "$lab" || status=$?
    [[ $(kill -l "$status") == "$signal" ]] || fail "SIG$signal ended it with status $status"
    [[ ! -e /proc/$(<converter) && -z $(ls -A copies) ]] || fail "SIG$signal left ogr2ogr or $(ls -R copies)"
done

step "a file past a limit is refused by name"
python3 -c 'print("[" + "{}," * 2000000 + "{}]")' | gzip -1 >objects.json.gz
exits 1 ddfalab sim objects.json.gz
says 'limit of 2000000 items' err
awk 'BEGIN { print "x,y"; for (i = 0; i < 2000100; i++) print "0,0" }' >rows.csv
exits 1 ddfalab sim rows.csv
says 'limit is 2000000 clusters' err
seq -s, 30000 >columns.csv
exits 1 ddfalab sim columns.csv
says 'limit of 20000 columns' err
printf '[{' >large.json
truncate -s 257M large.json
exits 1 ddfalab sim large.json
says 'limit of 268435456 bytes for JSON' err

step "short of memory, it plans for all of a site or for none"
awk 'BEGIN { for (i = 0; i < 20000; i++) printf "{\"name\": \"n%d\", \"x\": %d, \"y\": 0}\n", i, 10 * i }' >list.json
[[ -z $DDFA_SANITIZED ]] || exit 0 # the sanitizers need more address space than any limit leaves
refused=0
for ((megabytes = 4; megabytes < 64; megabytes += 2)); do
    if prlimit --data=$((megabytes << 20)) ddfalab sim list.json --reference none --set channel.range=20 >out 2>err; then
        break
    fi
    says 'out of memory' err
    ((++refused))
done
says '20000 clusters' err
((refused > 0)) || fail "memory was never short"
