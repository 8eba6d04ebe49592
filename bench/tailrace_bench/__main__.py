"""The benchmark of Tailrace. Prints Markdown; exits with 1 if a correctness check fails."""

import argparse
import json
import sys
import tempfile
import time
from dataclasses import asdict
from pathlib import Path

from .arguments import parse
from .cases.large import write_both
from .process import BenchError
from .programs import Programs
from .report import Section, machine
from .suites import SUITES
from .workbench import Workbench

_INTERRUPTED = 130


def _workbench(arguments: argparse.Namespace, scratch: Path) -> Workbench:
    beside = arguments.binary and arguments.binary.parent / "examples"
    return Workbench(
        Programs(arguments.binary, arguments.released, arguments.examples or beside),
        arguments.shared,
        scratch,
        arguments.cache,
        repeats=arguments.repeats,
        turns=arguments.turns,
        scenarios=arguments.scenarios,
        patience=arguments.patience,
        pounce=not arguments.no_pounce,
        constants=tuple(arguments.set),
        varied=arguments.sensitivity,
        only=arguments.cases,
        months=arguments.months,
        most_windows=arguments.windows,
    )


def _benchmark(arguments: argparse.Namespace, bench: Workbench) -> int:
    setting = machine()
    if not bench.refits:
        setting["Product"] = bench.tailrace("--version").succeeded().stdout.strip()
    setting["Command"] = " ".join(["bench/run", *sys.argv[1:]])
    if bench.months or bench.most_windows:
        setting["Shortened"] = "its verdicts are not those of the full benchmark"
    facts = (f"- {name}: {value}" for name, value in setting.items())
    print("# Tailrace benchmark", "", *facts, sep="\n", flush=True)
    sections: list[Section] = []
    for name in dict.fromkeys(arguments.suites or SUITES):
        section, began = Section(name), time.perf_counter()
        sections.append(section)
        try:
            with section.part(name):
                SUITES[name](bench, section)
        except KeyboardInterrupt:
            section.check(f"{name}: runs to its end", False, "interrupted")
            return _INTERRUPTED
        finally:
            section.seconds = time.perf_counter() - began
            print(f"\n{section.markdown()}", flush=True)
            if arguments.json:
                report = {"format": 1, "setting": setting, "suites": list(map(asdict, sections))}
                arguments.json.write_text(json.dumps(report, indent=1), encoding="utf-8")
    return int(any(section.failed for section in sections))


def main(argv: list[str] | None = None) -> int:
    arguments = parse(argv, __doc__)
    try:
        if arguments.write_cases:
            print(*write_both(arguments.shared / "cases/brazil", arguments.write_cases), sep="\n")
            return 0
        with tempfile.TemporaryDirectory(prefix="tailrace-bench-") as scratch:
            return _benchmark(arguments, _workbench(arguments, Path(scratch)))
    except (BenchError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
