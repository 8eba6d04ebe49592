"""Solves a clean case folder with a general solver, or checks a result against the model."""

import argparse
import json
import sys
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path

from .case import Case
from .check import audit, check
from .formulation import ROUNDING, Formulation
from .results import write_result
from .solvers import SOLVERS


def _setting(text: str) -> tuple[str, str | int | float]:
    name, _, value = text.partition("=")
    for number in (int, float):
        with suppress(ValueError):
            return name, number(value)
    return name, value


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="python -m tailrace_bench.peer", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    solve = commands.add_parser("solve")
    solve.add_argument("case", type=Path)
    solve.add_argument("--solver", choices=SOLVERS, default="ipopt")
    solve.add_argument("--inflow-start", metavar="YYYY-MM")
    solve.add_argument("--months", type=int)
    solve.add_argument("--rounding", type=float, default=ROUNDING, help="of each kink, in m")
    solve.add_argument("--set", type=_setting, action="append", default=[], metavar="NAME=VALUE")
    solve.add_argument("--out", type=Path)
    checker = commands.add_parser("check")
    checker.add_argument("case", type=Path)
    checker.add_argument("result", type=Path)
    return parser


def main(argv: list[str] | None = None) -> int:
    arguments = _parser().parse_args(argv)
    if arguments.command == "check":
        verdict = check(arguments.case, arguments.result)
        print(json.dumps(asdict(verdict)))
        return 1 if verdict.faults else 0
    case = Case(arguments.case, arguments.inflow_start, arguments.months)
    formulation = Formulation(case, arguments.rounding)
    answer = SOLVERS[arguments.solver](formulation.program, dict(arguments.set))
    schedule = formulation.schedule_at(answer.point)
    summary = {
        "status": answer.status,
        # The objective is a little higher: the barrier keeps each priced shortfall above zero.
        "total_cost": audit(case, schedule).cost,
        "objective": answer.cost,
        "iterations": answer.iterations,
        "solve_seconds": answer.seconds,
        "variables": len(answer.point),
        "inflow_start": case.inflow_start,
        "months": case.months,
    }
    if arguments.out:
        write_result(case, schedule, summary, arguments.out)
    print(json.dumps(summary))
    return 0 if answer.status == "Solve_Succeeded" else 1


if __name__ == "__main__":
    sys.exit(main())
