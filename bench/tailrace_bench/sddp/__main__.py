"""Prints the first month's prices from each of some cases that differ only in initial storage."""

import argparse
import json
from pathlib import Path

import numpy as np

from ..peer.case import Case
from .policy import Policy, Risk


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m tailrace_bench.sddp", description=__doc__)
    parser.add_argument("cases", type=Path, nargs="+")
    parser.add_argument("--alpha", type=float, default=1.0)
    parser.add_argument("--lambda", type=float, default=0.0, dest="weight")
    parser.add_argument("--passes", type=int, required=True, help="from each initial storage")
    parser.add_argument("--months", type=int)
    arguments = parser.parse_args(argv)
    cases = [Case(folder, months=arguments.months) for folder in arguments.cases]
    starts = [np.array([p["initial_volume"][0] for p in case.hydro.values()]) for case in cases]
    policy = Policy(cases[0], Risk(arguments.alpha, arguments.weight))

    # For each case and subsystem, the price after each pass: its drift shows what is left to learn.
    history: list[dict[str, list[float]]] = [{name: [] for name in c.subsystems} for c in cases]
    for _ in range(arguments.passes):
        for volumes in starts:
            policy.improve(volumes)
        for volumes, prices in zip(starts, history, strict=True):
            for name, price in zip(prices, policy.first_month(volumes).prices, strict=True):
                prices[name].append(round(float(price), 2))
    print(json.dumps(history))


if __name__ == "__main__":
    main()
