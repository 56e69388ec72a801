#!/bin/bash
# ddfalab's studies, as a user runs them: sim against independent figures, paper, advise and compare.
# shellcheck source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
need jq python3

step "means over 200 runs agree with an independent model"
# agrees SITE BANDS BEST_CAPACITY SHARE MOVES
agrees() {
    ddfalab sim "$1" --bands "$2" --runs 200 --reference none --json --scan-time 0 --switch-delay 0 \
        --set allocator.timing=poisson --set allocator.calm=no --set allocator.backoff=0 |
        jq -s "{runs: length, share: (map(.capacity) | add / length / $3 * 100), moves: (map(.switches) | add / length / 100)}" >means
    json_is means ".runs == 200 and (.share - $4 | fabs) < 1.5 and (.moves - $5 | fabs) < 0.05"
}
agrees line:100 2 1.2129 84.5 0.66
agrees grid:10x10 4 0.6973 95.9 1.13
agrees hex:10x10 4 0.6289 95.1 1.14

step "paper"
# With fewer runs, the error of rho is as large as its distance from 2.5, below which its claim fails.
ddfalab paper --out new/figures --runs 50 --json | jq -s 'INDEX(.claim)' >claims
json_is claims 'length == 16 and
    [.[] | select(.verdict == "fails") | .claim] == ["capacity_line", "one_db", "variance", "stability"] and
    all(.[]; (.verdict == "fails") == (.condition != null))'
json_is claims '(.capacity_line.value - 0.845 | fabs) < 0.02 and (.one_db.value - 1.55 | fabs) < 0.2'
python3 - <<'END'
import csv, math, xml.etree.ElementTree as xml
for number, panels in {2: 6, 3: 2, 4: 4, 5: 1, 6: 1}.items():
    rows = list(csv.DictReader(open(f"new/figures/figure{number}.csv")))
    assert all(math.isfinite(float(row["x"]) + float(row["y"])) for row in rows)
    assert len({row["panel"] for row in rows}) == panels
    drawn = set(xml.parse(f"new/figures/figure{number}.svg").getroot().itertext())
    assert {row[column] for row in rows for column in ("panel", "series")} <= drawn
    assert all((row["standard_error"] != "") == row["series"].startswith("the algorithm") for row in rows)
    assert any(float(row["standard_error"] or 0) > 0 for row in rows)
    if number == 5:
        assert abs(float(rows[0]["y"]) - 3.166) < 0.001
END
exits 0 ddfalab paper --out new/figures --runs 1
grep -qE '^Figure 2a .* of alternating +fails$' out || fail "no verdict in: $(cat out)"
exits 1 ddfalab paper --out claims
says "claims is not a folder" err
mkdir -p blocked/figure2.csv
exits 1 ddfalab paper --out blocked --runs 1
says "cannot write blocked/figure2.csv" err

step "advise"
ddfalab advise line:50 --bands 2 --churn 0.01 --runs 10 --json >slow
ddfalab advise line:50 --bands 2 --churn 0.1 --runs 10 --json >fast
# shellcheck disable=SC2016
json_is slow '.scan_interval_s as $advised | .rho > 2.3 and .rho < 3.3 and $advised >= 5 * $fast[0].scan_interval_s and
    .tried[0].above_settled_db > 1 and all(.tried[] | select(.scan_interval_s <= $advised); .above_settled_db <= 1)' \
    --slurpfile fast fast
exits 0 ddfalab advise line:50 --bands 2 --churn 0.01 --runs 10
says "allocator.scan_interval = $(jq .scan_interval_s slow)s" out
exits 0 ddfalab advise line:50 --bands 2 --churn 1 --runs 3 --set allocator.hold=1h
says "No scan interval keeps" out
printf 'x,y\n0,0\n100,0\n' >far.csv
exits 1 ddfalab advise far.csv --churn 0.01 --set channel.range=10
says "no cluster hears any other" err
exits 1 ddfalab advise line:5 --churn 1e-12
says "less than one change a year" err
exits 1 ddfalab advise grid:100x100 --churn 0.01
says "10000 clusters are too many" err

step "compare gives the means of what sim gives"
ddfalab compare grid:4x4 --bands 3 --runs 3 --json >table
ddfalab sim grid:4x4 --bands 3 --runs 3 --json >argmin
ddfalab sim grid:4x4 --bands 3 --runs 3 --json --policy anneal --set allocator.anneal_scans=500 >annealed
# shellcheck disable=SC2016
json_is table 'def mean(f): map(f) | add / length; def near(x): . - x | fabs < 1e-9;
    .reference.optimal and
    (.rows.argmin.capacity_share | near($argmin | mean(.capacity / .reference.capacity))) and
    (.rows.argmin.settle_time_s | near($argmin | mean(.settle_time_s))) and
    (.rows.anneal_500.moves_per_cluster | near($anneal | mean(.switches / 16))) and
    (.rows.cfl.capacity | near($argmin | mean(.baselines.cfl.capacity)))' \
    --slurpfile argmin argmin --slurpfile anneal annealed
json_is table '.rows | length == 16 and .argmin_margin.moves_per_cluster < .argmin.moves_per_cluster and
    .power_cut.settled_runs == 3 and .churn.details.above_settled_db < 1 and
    (.steady_interferer.details | .clusters_moved >= 1 and .scans_to_leave >= 1 and .most_scans_to_leave <= 5)'
exits 0 ddfalab compare grid:4x4 --bands 3 --runs 1 --set allocator.calm=no --json
json_is out '.rows | .fading.details.moves_per_1000_scans > 20 and .hopping_interferer.details.moves_in_second_half > 20'

printf 'src,dst,rssi\na,b,-50\nb,a,-50\nb,c,-60\n' >'a|b.csv'
exits 0 ddfalab compare 'a|b.csv' --bands 2 --runs 2 --reference none
says 'a\|b.csv: 3 clusters' out
[[ $(awk -F '|' '/^\|/ && NF == 10' out | wc -l) == 15 ]] || fail "not a table of 13 rows: $(cat out)"

step "a report that cannot be written is an error, and the result is still printed"
exits 1 ddfalab sim line:5 --report /dev/full
says "cannot write /dev/full" err
says "Settled" out
