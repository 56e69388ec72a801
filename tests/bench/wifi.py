"""Plays ddfa's Wi-Fi plans and their rivals in ns-3, and prints the tables of docs/performance.md.

Usage: wifi.py PLAYER [PART...], where a part is a key of PARTS below. SEED and RUNS choose the seeds, and JOBS the
number of cores. The cost's constants were tuned on seeds below 1000.
"""

import math
import os
import random
import statistics
import sys
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from wifi_play import Goodput, play, simulate
from wifi_sites import (NARROW, WIDE, Plan, Spectrum, at_power_on, at_random, central, make_loads, make_site,
                        on_any_primary)

FIRST_SEED, RUNS = int(os.environ.get("SEED", 5001)), int(os.environ.get("RUNS", 20))
CELLS = [(kind, all_busy) for all_busy in (True, False) for kind in ("flats", "hall", "houses")]
LEVEL = "one choice at power-on (Mbit/s)"
NO_MATCHING = "wifi.match_primary=no"

Rows = dict[str, tuple[float, float]]  # the logarithm of a gain, and moves per access point; NaN where there is none


class Case:
    """One site under one load, with the plans that every part starts from."""

    def __init__(self, spectrum: Spectrum, kind: str, all_busy: bool, seed: int) -> None:
        self.player = Path(sys.argv[1]).resolve()
        self.site, self.all_busy = make_site(spectrum, kind, seed), all_busy
        self.rng = random.Random(f"plans {kind} {all_busy} {seed}")
        self.loads = make_loads(self.site, all_busy, self.rng)
        self.start, self.matched = at_random(self.site, self.rng), at_power_on(self.site, None, self.rng)
        self.once = self.matched
        if spectrum == WIDE:
            self.start = self.once = on_any_primary(self.site, self.matched, self.rng)

    def play(self, plan: Plan, uplink: bool = False) -> Goodput:
        return play(self.player, self.site, plan, self.loads, uplink)

    def gain(self, plan: Plan, over: Plan | None = None, among: set[int] | None = None, uplink: bool = False) -> float:
        after, before = self.play(plan, uplink), self.play(over or self.once, uplink)
        changes = [after[i] - before[i] for i in after if among is None or i in among]
        return statistics.fmean(changes) if changes else math.nan


def baseline(case: Case) -> Rows:
    rows = {LEVEL: (statistics.fmean(case.play(case.once).values()), math.nan)}
    if case.site.spectrum == WIDE:
        rows["the same with matched primaries"] = (case.gain(case.matched), math.nan)
    return rows


def ddfa(case: Case) -> Rows:
    plan, moves = simulate(case.site, case.start, case.loads)
    rows = {"ddfa": (case.gain(plan), moves)}
    if case.site.spectrum == WIDE:
        rows["ddfa, above matched primaries"] = (case.gain(plan, case.matched), math.nan)
    return rows


def rivals(case: Case) -> Rows:
    plans = {}
    if case.site.spectrum == NARROW:
        plans = {"a random channel": case.start,
                 "one choice by busy time": at_power_on(case.site, case.loads, case.rng)}
    plans["a central plan"] = central(case.site, case.loads, case.rng)
    return {title: (case.gain(plan), math.nan) for title, plan in plans.items()}


def by_power(case: Case) -> Rows:
    plan, moves = simulate(case.site, case.start, case.loads, setting="wifi.cost=power")
    return {"ddfa with `wifi.cost = power`": (case.gain(plan), moves)}


def blind(case: Case) -> Rows:
    plan, moves = simulate(case.site, case.start, case.loads, setting=NO_MATCHING)
    return {"ddfa without matching": (case.gain(plan), moves)}


def uplink(case: Case) -> Rows:
    plan, moves = simulate(case.site, case.start, case.loads)
    return {"ddfa, uplink": (case.gain(plan, uplink=True), moves)}


def changing(case: Case) -> Rows:
    if case.all_busy:
        return {}
    plan, moves = simulate(case.site, case.start, case.loads)[0], 0.0
    for hours in (4, 4, 4, 4, 4, 2):
        case.loads = make_loads(case.site, False, case.rng)
        plan, more = simulate(case.site, plan, case.loads, hours)
        moves += more
    return {"ddfa, new loads every 4 h": (case.gain(plan), moves)}


def third(case: Case) -> Rows:
    everyone = range(case.site.count)
    movers = set(case.rng.sample(everyone, case.site.count // 3))
    plans = {"a third run ddfa": simulate(case.site, case.once, case.loads, movers=movers)}
    if case.site.spectrum == WIDE:
        plans["a third, without matching"] = simulate(case.site, case.once, case.loads, 24, NO_MATCHING, movers)
    rows: Rows = {}
    for title, (plan, moves) in plans.items():
        rows[f"{title}: their gain"] = (case.gain(plan, among=movers), moves)
        rows[f"{title}: the others"] = (case.gain(plan, among=set(everyone) - movers), math.nan)
    return rows


PARTS: dict[str, tuple[Spectrum, Callable[[Case], Rows]]] = {
    f"{part.__name__}{spectrum.width_mhz}": (spectrum, part)
    for spectrum, parts in ((WIDE, (baseline, ddfa, blind, rivals, third)),
                            (NARROW, (baseline, ddfa, by_power, rivals, uplink, changing, third)))
    for part in parts}


def measure(job: tuple[str, str, bool, int]) -> Rows:
    spectrum, part = PARTS[job[0]]
    return part(Case(spectrum, *job[1:]))


def known(values: tuple[float, ...]) -> list[float]:
    return [value for value in values if not math.isnan(value)]


def describe(logarithms: list[float], as_gain: bool) -> str:
    if len(logarithms) < 2:
        return "-"
    mean = math.exp(statistics.fmean(logarithms))
    error = mean * statistics.stdev(logarithms) / math.sqrt(len(logarithms))
    return f"{round(100 * (mean - 1)):+d} ± {100 * error:.0f}" if as_gain else f"{mean:.1f} ± {error:.1f}"


def print_heading(spectrum: Spectrum) -> None:
    cells = (f"{kind}, {'all' if all_busy else 'a third'} busy |" for kind, all_busy in CELLS)
    print(f"\n| plan at {spectrum.width_mhz} MHz |", *cells, "pooled | moves a day |")
    print("| --- |" + " ---: |" * (len(CELLS) + 2), flush=True)


def print_row(title: str, results: list[Rows]) -> None:
    gains, moves = zip(*(result.get(title, (math.nan, math.nan)) for result in results))
    by_cell = [known(gains[i:i + RUNS]) for i in range(0, len(gains), RUNS)]
    by_seed = [statistics.fmean(known(gains[i::RUNS])) for i in range(RUNS)]
    moved = f"{statistics.fmean(known(moves)):.2f}" if known(moves) else "-"
    cells = (f"{describe(cell, title != LEVEL)} |" for cell in [*by_cell, by_seed])
    print(f"| {title} |", *cells, f"{moved} |", flush=True)


def main() -> None:
    names = sys.argv[2:] or list(PARTS)
    for name in set(names) - set(PARTS):
        sys.exit(f"there is no part {name}; choose among {' '.join(PARTS)}")
    seeds = range(FIRST_SEED, FIRST_SEED + RUNS)
    print("Goodput of the busy networks, in per cent above one choice at power-on by power;",
          f"seeds {seeds[0]} to {seeds[-1]}.")
    shown = None
    with ProcessPoolExecutor(int(os.environ.get("JOBS", 0)) or None) as pool:
        for name in names:
            if PARTS[name][0] != shown:
                shown = PARTS[name][0]
                print_heading(shown)
            results = list(pool.map(measure, [(name, *cell, seed) for cell in CELLS for seed in seeds]))
            for title in results[-1]:
                print_row(title, results)


if __name__ == "__main__":
    main()
