"""Turns a site into a plan with ddfalab, and a plan into goodput with ns-3."""

import hashlib
import json
import math
import os
import subprocess
import sys
from pathlib import Path

from wifi_sites import Plan, Site

FLOOR_MBIT_PER_S = 1.0  # or one starved network would decide a geometric mean

Goodput = dict[int, float]  # its logarithm, for each busy network


def play_block(player: Path, site: Site, primaries: dict[int, int], loads: list[float], uplink: bool) -> list[float]:
    """Plays are kept in PLAYER.cache, under the hash of all that they depend on."""
    nodes = [2 * member + end for member in primaries for end in (0, 1)]
    words: list[float] = [site.spectrum.width_mhz, len(primaries), site.seed, int(uplink)]
    # Only who shares a primary channel matters, so plans that differ in nothing else share one play.
    places = list(dict.fromkeys(primaries.values()))
    for member, primary in primaries.items():
        words += [loads[member], places.index(primary)]
    job = " ".join(map(str, words + [site.loss_db[a][b] for a in nodes for b in nodes]))
    kept = player.with_suffix(".cache") / hashlib.sha256(job.encode()).hexdigest()
    if not kept.exists():
        kept.parent.mkdir(exist_ok=True)
        draft = kept.with_suffix(f".{os.getpid()}")
        draft.write_text(subprocess.run([player], input=job, text=True, stdout=subprocess.PIPE, check=True).stdout)
        draft.replace(kept)
    return [float(word) for word in kept.read_text().split()]


def play(player: Path, site: Site, plan: Plan, loads: list[float], uplink: bool = False) -> Goodput:
    goodput: dict[int, float] = {}
    for block in site.spectrum.blocks:
        primaries = {i: plan[i] for i in range(site.count) if plan[i] in block}
        if any(loads[i] == 1 for i in primaries):
            goodput.update(zip(primaries, play_block(player, site, primaries, loads, uplink)))
    return {i: math.log(max(goodput[i], FLOOR_MBIT_PER_S)) for i in range(site.count) if loads[i] == 1}


def simulate(site: Site, start: Plan, loads: list[float], hours: int = 24, setting: str = "wifi.cost=airtime",
             movers: set[int] | None = None) -> tuple[Plan, float]:
    """The plan that ddfa has after so long, and its moves for each access point that runs it."""
    everyone, spectrum = range(site.count), site.spectrum
    bands = [channel for block in spectrum.blocks for channel in block]
    rows = ["src,dst,rssi,load,fixed,band,width"]
    for i in everyone:
        facts = f"{loads[i]},{int(movers is not None and i not in movers)},{start[i]},{spectrum.width_mhz}"
        rows += [f"{i},{j},{site.heard_dbm(i, j):.1f},{facts}" for j in everyone if i != j]
    command = ["ddfalab", "sim", "-", "--bands", ",".join(map(str, bands)), "--seed", str(site.seed), "--json",
               "--duration", f"{hours}h", "--reference", "none", "--set", "radio.type=wifi",
               "--set", setting, "--set", "channel.fading=2dB"]
    # A run that is not settled at its end exits with 1, and counts like any other.
    done = subprocess.run(command, input="\n".join(rows), text=True, capture_output=True)
    if not done.stdout:
        sys.exit(done.stderr)
    result = json.loads(done.stdout)
    chosen = {int(cluster["name"]): cluster["band"] for cluster in result["clusters"]}
    return [chosen[i] for i in everyone], result["switches"] / len(movers or everyone)
