"""Plays ddfa's Wi-Fi plans and their rivals in ns-3, and prints the tables of docs/performance.md.

Usage: wifi.py PLAYER [PART...], where a part is main, ddfa, uplink, changing or third. SEED and RUNS choose the seeds; the
cost's constants were tuned on seeds below 1000. Plays are kept in PLAYER.cache.
"""

import hashlib
import json
import math
import os
import random
import statistics
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from wifi_sites import CHANNELS, Plan, Site, at_power_on, at_random, central, make_loads, make_site

PLAYER = Path(sys.argv[1]).resolve()
CACHE = PLAYER.with_suffix(".cache")
FIRST_SEED, RUNS = int(os.environ.get("SEED", 5001)), int(os.environ.get("RUNS", 20))
CELLS = [(kind, all_busy) for all_busy in (True, False) for kind in ("flats", "hall", "houses")]
BASELINE = "once, by power (Mbit/s)"
FLOOR_MBIT_PER_S = 1.0  # or one starved network would decide a geometric mean

Row = tuple[float, float]  # the logarithm of a gain, and moves per access point; NaN where there is none


def play_channel(site: Site, members: list[int], loads: list[float], uplink: bool) -> list[float]:
    nodes = [2 * member + end for member in members for end in (0, 1)]
    words = [len(members), site.seed, int(uplink), *(loads[i] for i in members), *(site.loss_db[a][b] for a in nodes for b in nodes)]
    job = " ".join(map(str, words))
    kept = CACHE / hashlib.sha256(job.encode()).hexdigest()
    if not kept.exists():
        draft = kept.with_suffix(f".{os.getpid()}")
        draft.write_text(subprocess.run([PLAYER], input=job, text=True, stdout=subprocess.PIPE, check=True).stdout)
        draft.replace(kept)
    return [float(word) for word in kept.read_text().split()]


def play(site: Site, plan: Plan, loads: list[float], uplink: bool = False) -> dict[int, float]:
    """The logarithm of each busy network's goodput."""
    goodput: dict[int, float] = {}
    for channel in CHANNELS:
        members = [i for i in range(site.count) if plan[i] == channel]
        if any(loads[i] == 1 for i in members):
            goodput.update(zip(members, play_channel(site, members, loads, uplink)))
    return {i: math.log(max(goodput[i], FLOOR_MBIT_PER_S)) for i in range(site.count) if loads[i] == 1}


def gain(after: dict[int, float], before: dict[int, float], among: set[int] | None = None) -> float:
    changes = [after[i] - before[i] for i in after if among is None or i in among]
    return statistics.fmean(changes) if changes else math.nan


def simulate(site: Site, start: Plan, loads: list[float], hours: int, cost: str = "airtime",
             movers: set[int] | None = None) -> tuple[Plan, float]:
    """The plan that ddfa has after so long, and its moves for each access point that runs it."""
    everyone = range(site.count)
    rows = [f"{i},{j},{site.heard_dbm(i, j):.1f},{loads[i]},{int(movers is not None and i not in movers)},{start[i]}"
            for i in everyone for j in everyone if i != j]
    command = ["ddfalab", "sim", "-", "--bands", ",".join(map(str, CHANNELS)), "--seed", str(site.seed), "--json",
               "--duration", f"{hours}h", "--reference", "none", "--set", "radio.type=wifi", "--set", f"wifi.cost={cost}",
               "--set", "channel.fading=2dB"]
    # A run that is not settled at its end exits with 1, and counts like any other.
    done = subprocess.run(command, input="\n".join(["src,dst,rssi,load,fixed,band", *rows]), text=True, capture_output=True)
    if not done.stdout:
        sys.exit(done.stderr)
    result = json.loads(done.stdout)
    bands = {int(cluster["name"]): cluster["band"] for cluster in result["clusters"]}
    return [bands[i] for i in everyone], result["switches"] / len(movers or everyone)


def measure(job: tuple[str, str, bool, int]) -> dict[str, Row]:
    part, kind, all_busy, seed = job
    site, rng = make_site(kind, seed), random.Random(f"plans {kind} {all_busy} {seed}")
    loads = make_loads(site, all_busy, rng)
    start, once = at_random(site, rng), at_power_on(site, None, rng)
    if part == "third":
        movers = set(rng.sample(range(site.count), site.count // 3))
        plan, moves = simulate(site, once, loads, 24, movers=movers)
        after, before = play(site, plan, loads), play(site, once, loads)
        return {"a third run ddfa: their gain": (gain(after, before, movers), moves),
                "a third run ddfa: the others": (gain(after, before, set(range(site.count)) - movers), math.nan)}
    plan, moves = simulate(site, start, loads, 24)
    if part == "changing":
        if all_busy:
            return {}
        moves = 0
        for hours in (4, 4, 4, 4, 4, 2):
            loads = make_loads(site, False, rng)
            plan, more = simulate(site, plan, loads, hours)
            moves += more
        return {"ddfa, new loads every 4 h": (gain(play(site, plan, loads), play(site, once, loads)), moves)}
    plans = {"ddfa, uplink" if part == "uplink" else "ddfa": (plan, moves)}
    if part == "main":
        plans = {"a random channel": (start, math.nan),
                 "once, by busy time": (at_power_on(site, loads, rng), math.nan),
                 "wifi.cost = power": simulate(site, start, loads, 24, "power"),
                 **plans,
                 "a central plan": (central(site, loads, rng), math.nan)}
    before = play(site, once, loads, part == "uplink")
    rows = {title: (gain(play(site, its, loads, part == "uplink"), before), its_moves) for title, (its, its_moves) in plans.items()}
    return {BASELINE: (gain(before, dict.fromkeys(before, 0.0)), math.nan), **rows} if part == "main" else rows


def known(values: list[float]) -> list[float]:
    return [value for value in values if not math.isnan(value)]


def describe(logarithms: list[float], as_gain: bool) -> str:
    if len(logarithms) < 2:
        return "-"
    mean = math.exp(statistics.fmean(logarithms))
    error = mean * statistics.stdev(logarithms) / math.sqrt(len(logarithms))
    return f"{100 * (mean - 1):+.0f} ± {100 * error:.0f}" if as_gain else f"{mean:.1f} ± {error:.1f}"


def main() -> None:
    CACHE.mkdir(exist_ok=True)
    seeds = range(FIRST_SEED, FIRST_SEED + RUNS)
    print(f"Goodput of the busy networks, in per cent above one choice at power-on by power; seeds {seeds[0]} to {seeds[-1]}.\n")
    print("| plan |", *(f"{kind}, {'all' if all_busy else 'a third'} busy |" for kind, all_busy in CELLS), "pooled | moves a day |")
    print("| --- |" + " ---: |" * (len(CELLS) + 2), flush=True)
    with ProcessPoolExecutor() as pool:
        for part in sys.argv[2:] or ["main", "uplink", "changing", "third"]:
            jobs = [(part, kind, all_busy, seed) for kind, all_busy in CELLS for seed in seeds]
            results = list(pool.map(measure, jobs))
            for title in results[-1]:
                gains, moves = zip(*(result.get(title, (math.nan, math.nan)) for result in results))
                by_cell = [known(list(gains[i:i + RUNS])) for i in range(0, len(gains), RUNS)]
                by_seed = [statistics.fmean(known(list(gains[i::RUNS]))) for i in range(RUNS)]
                moved = f"{statistics.fmean(known(list(moves))):.2f}" if known(list(moves)) else "-"
                print(f"| {title} |", *(f"{describe(cell, title != BASELINE)} |" for cell in [*by_cell, by_seed]), f"{moved} |", flush=True)


if __name__ == "__main__":
    main()
