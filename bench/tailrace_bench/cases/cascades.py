"""Random systems with the proportions of real ones. Priced water limits keep all feasible."""

from math import exp, log, pi, sin
from pathlib import Path
from random import Random

from ..peer.files import format_month, write_csv

_START = 12 * 2021
_PRODUCTIVITY = 0.009

Cells = dict[str, object]


class _System:
    """Only `Random.random` is used, which Python keeps the same from version to version."""

    def __init__(self, seed: int):
        self._random = Random(seed)
        self.months = 12 + self.below(61)
        self.areas = [f"area {k + 1}" for k in range(1 + self.below(4))]
        self.price = self.magnitude(20, 500)
        # The mean power of each area's rivers, in MW.
        self.energy = dict.fromkeys(self.areas, 0.0)
        self.hydro: list[Cells] = []
        self.inflows: dict[str, list[float]] = {}

    def between(self, low: float, high: float) -> float:
        return low + (high - low) * self._random.random()

    def below(self, count: int) -> int:
        return int(self.between(0, count))

    def magnitude(self, low: float, high: float) -> float:
        return exp(self.between(log(low), log(high)))

    def sometimes(self, chance: float, low: float, high: float) -> float:
        return self.between(low, high) if self.between(0, 1) < chance else 0.0

    def _weather(self) -> list[float]:
        """A basin's flow as a share of its mean: seasons, and droughts that persist."""
        phase, swing, wetness = self.between(0, 12), self.between(0.1, 0.8), self.between(0.6, 1.3)
        anomaly, shares = 0.0, []
        for t in range(self.months):
            anomaly = 0.8 * anomaly + self.between(-0.35, 0.35)
            shares.append(wetness * (1 + swing * sin(pi * (t + phase) / 6)) * exp(anomaly))
        return shares

    def add_basin(self) -> None:
        """A tree of plants, listed from upstream; the last is its mouth."""
        first, count = len(self.hydro), 1 + self.below(12)
        names = [f"plant {first + k + 1}" for k in range(count)]
        area, weather = self.areas[self.below(len(self.areas))], self._weather()
        means, flows = [0.0] * count, [[0.0] * self.months for _ in names]
        for k, name in enumerate(names):
            own = self.magnitude(10, 1000)
            means[k] += own
            for t, share in enumerate(weather):
                flows[k][t] += own * share * self.between(0.7, 1.3)
            self.inflows[name] = flows[k]
            self.hydro.append({"name": name, "subsystem": area, **self._plant(area, means[k])})
            if k + 1 < count:
                below = min(k + 1 + self.below(2), count - 1)
                self.hydro[-1]["downstream"] = names[below]
                means[below] += means[k]
                flows[below] = [a + b for a, b in zip(flows[below], flows[k], strict=True)]

    def _plant(self, area: str, river: float) -> Cells:
        head, turbines = self.magnitude(15, 200), river * self.between(1, 2.5)
        self.energy[area] += _PRODUCTIVITY * head * river
        low, useful = river * self.between(1, 8), river * self.sometimes(0.55, 1, 30)
        full, rise, flood = low + useful, head * self.between(0.1, 0.5), 4 * river
        most = _PRODUCTIVITY * head * turbines * self.sometimes(0.7, 0.85, 1.1)
        return {
            "min_volume": low,
            "max_volume": full,
            "initial_volume": low + useful * self.between(0.1, 1),
            "min_final_volume": low + useful * self.sometimes(0.8, 0.1, 0.8),
            "operating_min_volume": low + useful * self.sometimes(0.2, 0.05, 0.3),
            "max_turbined": turbines,
            "max_generation": most or "none",
            "min_outflow": river * self.sometimes(0.8, 0.05, 0.4),
            "max_outflow": river * self.sometimes(0.1, 2, 4) or "none",
            "withdrawal": river * self.sometimes(0.5, 0, 0.03),
            "productivity": _PRODUCTIVITY,
            "loss": 0.015 * head,
            "spill_raises_tailrace": "true" if self.between(0, 1) < 0.85 else "false",
            "forebay_0": head - rise,
            "forebay_1": 1.6 * rise / full,
            "forebay_2": -0.6 * rise / full**2,
            "tailrace_1": head * self.between(0.02, 0.2) / flood,
            "tailrace_2": -head * self.between(0.005, 0.05) / flood**2,
        }

    def thermal(self, area: str, load: float) -> list[Cells]:
        count, plants = 1 + self.below(12), []
        for k in range(count):
            most, cost = load * self.between(0.1, 0.8) / count, self.price * self.magnitude(0.1, 5)
            plant: Cells = {"name": f"{area} thermal {k + 1}", "subsystem": area}
            plant |= {"min_generation": most * self.sometimes(0.3, 0, 0.8), "max_generation": most}
            plants.append(
                plant | {"cost_1": cost, "cost_2": cost * self.sometimes(0.3, 0, 0.1) / most}
            )
        return plants

    def lines(self, loads: dict[str, float]) -> list[Cells]:
        """A ring, which for two areas is two parallel lines."""
        ends = zip(self.areas, self.areas[1:] + self.areas[:1], strict=True)
        return [
            {"name": f"{here} to {there}", "from": here, "to": there}
            | {"min_flow": -loads[here] * self.between(0, 0.4)}
            | {"max_flow": loads[there] * self.between(0.05, 0.4)}
            for here, there in ends
            if here != there
        ]

    def settings(self, seed: int) -> str:
        # What a hm³ gives through 300 m of head, at the deficit's cost.
        water = 20 * self.price * _PRODUCTIVITY * 300 / 0.0036
        limits = ("min_outflow", "max_outflow", "min_final_volume", "operating_min_volume")
        return "\n".join(
            [
                f'format = 1\nname = "Random system {seed}"\nstart = "{format_month(_START)}"',
                f"months = {self.months}\nannual_discount_rate = {self.sometimes(0.9, 0.04, 0.15)}",
                f"[penalties]\nsurplus = 0.01\nwithdrawal = {10 * water}",
                *(f"{limit} = {water * self.magnitude(0.1, 3)}" for limit in limits),
            ]
        )


def write_random(seed: int, folder: Path) -> Path:
    """Its record is one window."""
    system = _System(seed)
    for _ in range(1 + system.below(6)):
        system.add_basin()
    mean = sum(system.energy.values()) / len(system.areas)
    loads = {a: (0.8 * e + 0.2 * mean) * system.between(0.8, 1.3) for a, e in system.energy.items()}
    dates: list[Cells] = [{"month": format_month(_START + t)} for t in range(system.months)]
    tables = {
        "subsystems": [{"name": area, "deficit_cost_1": 20 * system.price} for area in loads],
        "hydro": system.hydro,
        "thermal": [plant for area, load in loads.items() for plant in system.thermal(area, load)],
        "lines": system.lines(loads),
        "demand": [
            date | {area: load * system.between(0.93, 1.07) for area, load in loads.items()}
            for date in dates
        ],
        "inflows": [
            date | {name: flows[t] for name, flows in system.inflows.items()}
            for t, date in enumerate(dates)
        ],
    }
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "case.toml").write_text(system.settings(seed), encoding="utf-8")
    for table, rows in tables.items():
        write_csv(folder / f"{table}.csv", rows)
    return folder
