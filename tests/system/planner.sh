#!/bin/bash
# A site's owner brings today's channels in the files that people have, and gets a list of changes.
# packages: gdal-bin
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq ogr2ogr

step "today, the plan and the best known plan"
put site.csv name,x,y,channel 'Hall,0,0,1' 'Shop,10,0,1' 'Loft,0,10,11' 'Yard,900,0,6' 'Shed,900,20,6'
exits 0 ddfalab sim site.csv --bands 1,6,11 --csv plan.csv --report plan.html
says 'the most useful first' out
says 'add --set radio.type=wifi' err
says 'What to change' plan.html
[[ $(head -n 1 plan.csv) == name,x,y,z,tx_power,band,switches,interference_dbm,today,best ]] || fail "$(cat plan.csv)"
exits 0 ddfalab sim site.csv --bands 1,6,11 --json
json_is out '(.today.interference - 0.005 | fabs) < 1e-5 and .today.capacity < .capacity and
    (.today.changes | length == 2 and .[0].from == 1 and .[0].to == 6 and .[1].from == 6) and
    (.today.changes[-1].interference / .today.plan.interference - 1 | fabs) < 1e-9 and
    .today.plan.interference <= .interference'
exits 0 ddfalab sim grid:2x2 --json
json_is out '.today == null and .airtime == null'

step "the best known plan keeps the labels of a site that is already perfect, and can be exported"
put perfect.csv name,x,y,channel a,0,0,11 b,10,0,1 c,0,10,6
exits 0 ddfalab sim perfect.csv --bands 1,6,11 --json --csv plan.csv
json_is out '.reference.assignment == [11, 1, 6] and .today.changes == []'
exits 0 ddfalab export plan.csv --bands 1,6,11 --columns band=best --out fleet
says 'fallback_band = 11' fleet/a.conf

step "a channel outside the bands is scored, overlaps under Wi-Fi, and is left"
put three.csv name,x,y,channel a,0,0,1 b,10,0,3 c,0,10,11
exits 0 ddfalab sim three.csv --bands 1,6,11 --set radio.type=wifi --json
json_is out '.today.interference > 0 and .today.airtime < 0.7 and .airtime > 0.99 and [.clusters[].band] == [1, 6, 11]'
exits 0 ddfalab sim three.csv --bands 1,3,11 --set radio.type=wifi --json
json_is out '.interference > 0 and .reference.interference > 0'
put mixed.csv name,x,y,channel a,0,0,1 b,10,0,36
ddfalab sim mixed.csv --bands 1,6,11 --set radio.type=wifi --json | input_is '[.clusters[].band] == [1, 36]'
exits 0 ddfalab run three.csv --bands 1,6,11 --json
json_is out '[.clusters[].band] == [1, 6, 11] and .today.changes[0].name == "b"'

step "fixed neighbours are simulated, and get no configuration"
put fixed.csv name,x,y,band,fixed a,0,0,1,no b,10,0,1,yes
exits 0 ddfalab export fixed.csv --out ours
[[ -e ours/a.conf && ! -e ours/b.conf ]] || fail "it wrote $(ls ours)"
exits 1 ddfalab run fixed.csv
says 'use sim' err

step "spreadsheets and maps"
put points.csv name,lat,lon Café,50,4 b,50.001,4 c,50,4.002
for file in XLSX:xlsx ODS:ods KML:kml LIBKML:kmz GPX:gpx GPKG:gpkg; do
    extra=()
    [[ $file != GPKG:* ]] || extra=(-t_srs EPSG:32631)
    [[ $file != GPX:* ]] || extra=(-select name)
    ogr2ogr -f "${file%:*}" "points.${file#*:}" points.csv -oo X_POSSIBLE_NAMES=lon -oo Y_POSSIBLE_NAMES=lat \
        -s_srs EPSG:4326 -t_srs EPSG:4326 "${extra[@]}" 2>/dev/null
    ddfalab sim - --json <"points.${file#*:}" >out
    json_is out '[.clusters[].name] == ["Café", "b", "c"] and (.clusters[1].y - .clusters[0].y | round) == 111'
done
{ echo "Our access points" && sed s/utf-8/UTF-16/ points.kml; } | iconv -f UTF-8 -t UTF-16 >wide.kml
ddfalab sim wide.kml --json | input_is '.clusters[0].name == "Café"'
put notes.csv topic,remark one,two
ogr2ogr -f XLSX book.xlsx notes.csv
ogr2ogr -update book.xlsx points.csv
exits 0 ddfalab sim book.xlsx
says 'sheet 2 of its 2' err

step "no other of GDAL's formats gets in, and a missing GDAL is named"
echo '<OGRVRTDataSource><!-- <kml --><OGRVRTLayer name="points"><SrcDataSource>'"$PWD"'/points.csv</SrcDataSource>
</OGRVRTLayer></OGRVRTDataSource>' | sed '1i<?xml version="1.0"?>' >pointer.kml
exits 1 ddfalab sim pointer.kml
says 'ogr2ogr cannot read it' err
head -c 300 points.xlsx >cut.xlsx
exits 1 ddfalab sim cut.xlsx
exits 1 env PATH=/nonexistent "$(command -v ddfalab)" sim points.xlsx
says gdal-bin err
