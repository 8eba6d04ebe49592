"""The benchmark of Tailrace. Prints Markdown; exits with 1 if a correctness check fails."""

import argparse
import json
import subprocess
import sys
import tempfile
from dataclasses import asdict
from pathlib import Path

from .large_cases import write_both
from .process import BenchError
from .report import Section, machine
from .suites import SUITES
from .workbench import Workbench

_CHECKOUT = Path(__file__).resolve().parents[2]


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number above zero")
    return int(text)


def _arguments() -> argparse.Namespace:
    listing = (f"  {name:12} {suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description=__doc__,
        epilog="\n".join(["suites:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="default: all of them")
    add("--json", type=Path, metavar="FILE", help="also write the report there")
    add("--repeats", type=_count, default=15, metavar="N", help="processes for each median (15)")
    add("--months", type=_count, metavar="N", help="trial run: shorten the horizons")
    add("--windows", type=_count, metavar="N", help="trial run: thin each list of windows")
    add("--binary", type=Path, metavar="FILE", help="measure this, instead of a release build")
    add(
        "--shared",
        type=Path,
        default=_CHECKOUT.parent / "shared",
        metavar="DIR",
        help="where cases/, newave/ and tools/oracle.py are (../shared)",
    )
    add("--write-cases", type=Path, metavar="DIR", help="write the cases of `scale` there and stop")
    arguments = parser.parse_intermixed_args()
    for name in arguments.suites:
        if name not in SUITES:
            parser.error(f"`{name}` is not one of: {', '.join(SUITES)}")
    if not (arguments.shared / "cases").is_dir():
        parser.error(f"no cases in {arguments.shared}; name their folder with --shared")
    if arguments.binary and not arguments.binary.is_file():
        parser.error(f"{arguments.binary} is not a file")
    if arguments.json and not arguments.json.parent.is_dir():
        parser.error(f"{arguments.json.parent} is not a folder")
    return arguments


def _release_build(*target: str) -> Path:
    command = ["cargo", "build", "--release", "--locked", *target]
    command.append("--message-format=json-render-diagnostics")
    built = subprocess.run(command, cwd=_CHECKOUT, stdout=subprocess.PIPE, text=True)
    if built.returncode != 0:
        raise BenchError("the release build failed")
    messages = map(json.loads, built.stdout.splitlines())
    return Path(next(each["executable"] for each in messages if each.get("executable")))


def _run_suite(name: str, bench: Workbench) -> Section:
    print(f"{name}…", file=sys.stderr, flush=True)
    section = Section(name)
    try:
        SUITES[name](bench, section)
    except BenchError as error:
        section.check("the suite runs to its end", False, " ".join(str(error).split()))
    return section


def _benchmark(arguments: argparse.Namespace) -> int:
    setting = machine()
    names = list(dict.fromkeys(arguments.suites or SUITES))
    if arguments.binary:
        binary = arguments.binary.resolve()
    else:
        binary = _release_build("--package", "tailrace-cli")
        if "study" in names:
            _release_build("--package", "tailrace", "--example", "warm_start")
    with tempfile.TemporaryDirectory(prefix="tailrace-bench-") as scratch:
        shortened = (arguments.months, arguments.windows)
        bench = Workbench(binary, arguments.shared, Path(scratch), arguments.repeats, *shortened)
        setting["Product"] = bench.tailrace("--version").succeeded().stdout.strip()
        if any(shortened):
            setting["Trial run"] = "shortened, so its verdicts are not those of the full benchmark"
        facts = (f"- {name}: {value}" for name, value in setting.items())
        print("# Tailrace benchmark", "", *facts, sep="\n", flush=True)
        sections: list[Section] = []
        for name in names:
            sections.append(_run_suite(name, bench))
            print(f"\n{sections[-1].markdown()}", flush=True)
            # Rewritten after each suite, so that an interrupted run keeps what it measured.
            if arguments.json:
                report = {"format": 1, "setting": setting, "suites": list(map(asdict, sections))}
                arguments.json.write_text(json.dumps(report, indent=1), encoding="utf-8")
    return int(any(section.failed for section in sections))


def main() -> int:
    arguments = _arguments()
    try:
        if arguments.write_cases:
            print(*write_both(arguments.shared / "cases/brazil", arguments.write_cases), sep="\n")
            return 0
        return _benchmark(arguments)
    except (BenchError, OSError) as error:
        print(f"error: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
