#!/bin/bash
# What a researcher needs to publish ddfalab's results: settings, standard errors, traces and an honest ranking.
# shellcheck disable=SC2016 source=tests/system/lib.sh
source "$(dirname "$0")/lib.sh"
# shellcheck source=tests/system/lab_lib.sh
source "$DDFA_SOURCE/tests/system/lab_lib.sh"
need jq python3

step "a result says enough to get it again"
# repeats COMMAND ARGUMENT...
repeats() {
    local again
    ddfalab "$@" --json >first || true
    json_is first '"ddfalab " + .version == $version' --arg version "$(ddfalab --version)"
    mapfile -t again < <(jq -r '.site, "--seed=\(.seed)", .options[], (.runs // .rows.argmin.runs // empty | "--runs=\(.)"),
        (.settings | to_entries[] | "--set=\(.key)=\(.value)")' first)
    ddfalab "$1" "${again[@]}" --json >second || true
    cmp first second
}
repeats sim line:4 --bands 4 --set allocator.margin=0 --set channel.path_loss_exponent=2.0
json_is first '.settings == {} and .options == []'
repeats sim random:8 --seed 5 --policy anneal --set channel.shadowing=4 --set cluster.tx_power=3mW --churn 0.1 \
    --duration 20s --start listen --scan-time 10ms --interferer x=1,y=1,on=2s,off=3s
json_is first '.settings | length == 3 and .["channel.shadowing"] == "4dB" and .["allocator.policy"] == "anneal"'
repeats sim grid:3x3 --set radio.type=wifi --bands 1,3,5 --set channel.leakage=none --reference none
json_is first '.settings | keys == ["channel.leakage", "cluster.bands", "radio.type"]'
repeats compare line:5 --bands 2 --runs 2 --set channel.leakage=-20dB
repeats advise line:10 --bands 2 --runs 2 --churn 0.1
json_is first '.standard_errors.rho > 0 and .configured.standard_errors.above_settled_db > 0'

step "standard errors are those of the single runs"
ddfalab sim grid:4x4 --runs 6 --json >runs
ddfalab compare grid:4x4 --runs 6 --json >table
jq -s 'def se(f): map(f) | (add / length) as $mean | (map(pow(. - $mean; 2)) | add) / (length - 1) / length | sqrt;
    {capacity: se(.capacity), interference: se(.interference), moves_per_cluster: se(.switches / 16),
     settle_time_s: se(.settle_time_s), capacity_share: se(.capacity / .reference.capacity)}' runs >errors
json_is table '.rows.argmin.standard_errors as $own | $errors[0] | to_entries |
    all(.value > 0 and (.value - $own[.key] | fabs) < 1e-9)' --slurpfile errors errors
share_error=$(printf '± %.1f %%' "$(jq '100 * .capacity_share' errors)")

step "a worse plan ranks higher only with a reason"
json_is table '.rows | any(.capacity_share > 1) and all(.harmonic_capacity_share < 1)'
for command in sim compare; do
    exits 0 ddfalab $command grid:4x4 --runs 6
    says "$share_error" out
    says "has a band to itself" out
done
seed=$(jq -s 'map(select(.baselines.random.capacity > .reference.capacity))[0].seed' runs)
exits 0 ddfalab sim grid:4x4 --seed "$seed" --report page.html
says 'That is why "a random band"' page.html
exits 0 ddfalab sim line:2 --bands 2 --report page.html
! grep -q Rank out page.html || fail "a note without a cause: $(cat out)"

step "a trace leads from the start to the result"
printf '%s\n' name,x,y '=1+1,0,0' '"a,""b""",1,0' c,2,0 d,0,1 e,1,1 >site.csv
cat >follow.py <<'END'
import csv, json, math, sys

result, rows = json.load(open(sys.argv[1])), list(csv.DictReader(open(sys.argv[2]), strict=True))
clusters, on_air, moves = result["clusters"], {}, 0
times = [float(row["time_s"]) for row in rows]
assert times == sorted(times) and abs(times[-1] - result["end_time_s"]) < 1e-5
assert {row["event"] for row in rows} == set(sys.argv[3].split())
for row in rows:
    assert None not in row and None not in row.values()
    if row["event"] == "score":
        assert int(row["switches"]) == moves
        heard = [1 / math.dist(a, b) ** 2 for a in on_air for b in on_air if a != b and on_air[a] == on_air[b]]
        if int(row["active"]):
            assert math.isclose(float(row["interference_mw"]), sum(heard) / int(row["active"]), abs_tol=1e-9), row
        continue
    place = (0, 50)
    if row["event"] != "interferer":
        cluster = clusters[int(row["cluster"])]
        assert row["name"] == cluster["name"].replace("=", "'=")
        place = (cluster["x"], cluster["y"])
    assert on_air.pop(place, row["from"]) == row["from"]
    if row["to"] and row["event"] != "interferer":
        on_air[place] = row["to"]
    moves += row["event"] == "move"
assert moves == result["switches"] > 0
assert on_air == {(c["x"], c["y"]): str(c["band"]) for c in clusters if c["active"]}
END
churned=(site.csv --bands "3,7" --churn 0.05 --duration 200s --start listen --json
    --interferer "x=0,y=50,power=-200dBm,hop=30s")
ddfalab sim "${churned[@]}" --runs 2 --trace sim.csv >traced || true
head -n 1 traced >sim.json
python3 follow.py sim.json sim.csv "on off move interferer score"
ddfalab sim "${churned[@]}" --runs 2 >untraced || true
cmp traced untraced
lab live site.csv --bands 3,7 --trace run.csv
lab_ends live 0
python3 follow.py live.json run.csv "on move score"
exits 1 ddfalab sim line:5 --trace /dev/full
says "--trace: cannot write /dev/full" err

step "the paper on another channel keeps only the claims that apply"
# keeps SETTING COUNT: so many claims are left, and all of them hold.
keeps() {
    exits 0 ddfalab paper --out figures --runs 2 --json --set "$1"
    says "left out: " err
    says "${1%=*}" err
    jq -s . out >claims
    json_is claims 'length == $count and all(.verdict == "holds" and (.settings | keys) == [$key])' \
        --argjson count "$2" --arg key "${1%=*}"
    ! grep -q theory figures/*.csv || fail "the paper's theory is drawn for $1"
}
keeps channel.path_loss_exponent=3 8
python3 - <<'END'
import csv
start = next(csv.DictReader(open("figures/figure5.csv")))
assert abs(float(start["y"]) - sum(2 * (100 - gap) / gap**3 for gap in range(1, 100)) / 100) < 1e-4
END
keeps channel.shadowing=6dB 2
keeps channel.leakage=-10dB 1
exits 0 ddfalab paper --out figures --runs 1 --set channel.fading=2dB
says "Left out" out
! grep -qE 'holds|fails' out || fail "a verdict under fading: $(cat out)"
