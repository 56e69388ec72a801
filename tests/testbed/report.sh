#!/bin/bash
# The HTML report, in a real browser that has no network.
# packages: chromium fonts-dejavu-core
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/../system/lib.sh"
need chromium python3

# page NAME SITE [OPTION]...
page() {
    ddfalab sim "${@:2}" --json --report "$1.html" >"$1.json" || [[ -s $1.json ]]
}

names='<img src=x onerror=alert(1)>&.csv'
cat >"$names" <<END
name,x,y
<script>alert(1)</script>,0,0
</title></use></svg><img src=x onerror=alert(2)>,3,0
"' onload='alert(3)"" onload=""alert(4)",6,0
&lt;b&gt; &amp; <!-- %s%n,0,3
שער צפוני,3,3
北门 café,6,3
$(printf 'W%.0s' {1..250}),0,6
END
awk 'BEGIN {
    print "name,x,y"
    for (i = 0; i < 2566; i++)
        printf "ap %d,%.1f,%.1f\n", i, (i < 14 ? 0 : i * i / 400 * cos(i)), (i < 14 ? 0 : i * i / 400 * sin(i))
}' >town.csv
printf 'src,dst,rssi\na,b,-50\nb,a,-52\nb,c,-60\nc,a,-70\n' >links.csv
awk 'BEGIN {
    print "name,floor,x,y,channel,width,tx_power,<b>Clients\342\200\256"
    for (i = 0; i < 8; i++)
        printf "%dF-%d,%d,%d,%d,36,80,17,3\n", 1 + i / 4, i % 4, 1 + i / 4, 12 * (i % 4), 7 * (i % 2)
}' >office.csv

page office office.csv --set radio.type=wifi --set channel.path_loss_exponent=3 --bands 36,52
put dual.csv name,x,y,band,channel 'a,0,0,2.4 GHz,1' 'a,0,0,5 GHz,36' 'b,9,0,2.4 GHz,1' 'b,9,0,6 GHz,5'
page dual dual.csv --set radio.type=wifi --bands 1,6
page grid grid:5x4
page names "$names" --bands 1,6,11
page town town.csv --bands 3 --set channel.path_loss_exponent=3 --reference none
page links links.csv --bands 2
page churn hex:6x6 --bands 11-26 --start listen --churn 0.1 --duration 30s --interferer x=2,y=2,hop=3s
page lone line:1

HOME=$PWD TMPDIR=$PWD python3 -B "$DDFA_SOURCE/tests/testbed/report.py"
