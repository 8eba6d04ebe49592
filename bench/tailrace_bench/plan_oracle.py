"""Runs `oracle_plan.py` with the flags and the output of the other peers, Ipopt's settings too."""

import argparse
import importlib
import json
import sys
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("oracle", type=Path)
    parser.add_argument("case", type=Path)
    parser.add_argument("--inflow-start", required=True, metavar="YEAR,YEAR...")
    parser.add_argument("--months", type=int, required=True)
    parser.add_argument("--set", action="append", default=[], metavar="NAME=VALUE")
    arguments = parser.parse_args()
    sys.path.insert(0, str(arguments.oracle.parent))
    oracle = importlib.import_module(arguments.oracle.stem)
    years = [int(year) for year in arguments.inflow_start.split(",")]
    settings = dict(map(oracle.oracle.ipopt_option, arguments.set))
    found = oracle.solve(arguments.case, arguments.months, years, settings)
    # The oracle does not count its iterations.
    print(json.dumps(found | {"total_cost": found["expected_cost"], "iterations": 0}))


if __name__ == "__main__":
    main()
