"""Three kinds of site for the Wi-Fi benchmark, and the plans that need no ddfa. docs/performance.md describes them."""

import math
import random
from dataclasses import dataclass

POWER_DBM = 20.0
CARRIER_SENSE_DBM = -82.0
IDLE_LOAD = 0.02
SHADOWING_DB = 4.0

Point = tuple[float, float, float]
Plan = list[int]


@dataclass(frozen=True)
class Spectrum:
    width_mhz: int
    first_metre_db: float
    blocks: tuple[tuple[int, ...], ...]  # the primary channels of each stretch of that width

    @property
    def channels(self) -> list[int]:
        """One for each block."""
        return [block[0] for block in self.blocks]

    def block_of(self, channel: int) -> tuple[int, ...]:
        return next(block for block in self.blocks if channel in block)


NARROW = Spectrum(20, 40.05, ((1,), (6,), (11,)))
WIDE = Spectrum(80, 46.77, ((36, 40, 44, 48), (149, 153, 157, 161)))


@dataclass
class Site:
    spectrum: Spectrum
    seed: int
    loss_db: list[list[float]]  # between nodes: access point 0, station 0, access point 1, ...

    @property
    def count(self) -> int:
        return len(self.loss_db) // 2

    def heard_dbm(self, sender: int, receiver: int) -> float:
        return POWER_DBM - self.loss_db[2 * sender][2 * receiver]


def tgax_loss_db(a: Point, b: Point, break_m: float) -> float:
    """IEEE 802.11 TGax's path loss beyond the first metre, without walls and floors."""
    distance_m = max(math.dist(a, b), 1)
    return 20 * math.log10(min(distance_m, break_m)) + 35 * math.log10(max(distance_m / break_m, 1))


def loss_db(kind: str, a: Point, b: Point, same_network: bool) -> float:
    if kind == "hall":
        return tgax_loss_db(a, b, 10)
    if kind == "houses":
        return tgax_loss_db(a, b, 5) + (5 if same_network else 20)
    walls = abs(a[0] // 10 - b[0] // 10) + abs(a[1] // 10 - b[1] // 10)
    floors = abs(a[2] // 3 - b[2] // 3)
    return tgax_loss_db(a, b, 5) + 5 * walls + 18.3 * math.pow(floors, (floors + 2) / (floors + 1) - 0.46)


def make_site(spectrum: Spectrum, kind: str, seed: int) -> Site:
    rng = random.Random(f"{kind} {seed}")
    corners = {
        "flats": [(10 * x, 10 * y, 3 * z) for x in range(4) for y in range(2) for z in range(3)],
        "hall": [(10 * x, 10 * y, 0) for x in range(5) for y in range(3)],
        "houses": [(15 * x, 30 * y, 0) for x in range(8) for y in range(2)],
    }[kind]
    nodes: list[Point] = []
    for x, y, z in corners:
        access_point, station = ((x + rng.uniform(0, 10), y + rng.uniform(0, 10), z + 1.5) for _ in range(2))
        nodes += [(x + 5, y + 5, 3) if kind == "hall" else access_point, station]
    losses = [[0.0] * len(nodes) for _ in nodes]
    for a, here in enumerate(nodes):
        for b, there in enumerate(nodes[:a]):
            mean_db = spectrum.first_metre_db + loss_db(kind, here, there, a // 2 == b // 2)
            losses[a][b] = losses[b][a] = round(mean_db + rng.gauss(0, SHADOWING_DB), 1)
    return Site(spectrum, seed, losses)


def make_loads(site: Site, all_busy: bool, rng: random.Random) -> list[float]:
    busy = rng.sample(range(site.count), site.count if all_busy else site.count // 3)
    return [1.0 if i in busy else IDLE_LOAD for i in range(site.count)]


def at_random(site: Site, rng: random.Random) -> Plan:
    return [rng.choice(site.spectrum.channels) for _ in range(site.count)]


def on_any_primary(site: Site, plan: Plan, rng: random.Random) -> Plan:
    return [rng.choice(site.spectrum.block_of(channel)) for channel in plan]


def at_power_on(site: Site, loads: list[float] | None, rng: random.Random) -> Plan:
    """Each in turn takes the block with the least power or, given loads, the least busy time."""
    plan = [0] * site.count

    def figure(chooser: int, channel: int) -> float:
        heard = [(i, site.heard_dbm(i, chooser)) for i in range(site.count) if plan[i] == channel]
        if loads is None:
            return sum(10 ** (dbm / 10) for _, dbm in heard) + 1e-12 * rng.random()
        return min(sum(loads[i] for i, dbm in heard if dbm >= CARRIER_SENSE_DBM), 1) + 0.01 * rng.random()

    for chooser in rng.sample(range(site.count), site.count):
        plan[chooser] = min((figure(chooser, channel), channel) for channel in site.spectrum.channels)[1]
    return plan


def central(site: Site, loads: list[float], rng: random.Random) -> Plan:
    """Anneals the load-weighted sum of contenders, from every true load and signal; power breaks ties."""
    everyone = range(site.count)
    weight = [[(i != j) * loads[i] * loads[j] * (1 / (1 + math.exp((CARRIER_SENSE_DBM - site.heard_dbm(i, j)) / 2)) +
               0.002 * max(site.heard_dbm(i, j) + 95, 0)) for j in everyone] for i in everyone]
    plan, steps = at_random(site, rng), 20000
    for step in range(steps):
        mover, channel = rng.randrange(site.count), rng.choice(site.spectrum.channels)
        rise = sum(w * ((theirs == channel) - (theirs == plan[mover])) for w, theirs in zip(weight[mover], plan))
        if rise < -math.log(1 - rng.random()) * 1e-4 ** (step / steps):
            plan[mover] = channel
    return plan
