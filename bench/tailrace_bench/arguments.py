"""The command line of `bench/run`."""

import argparse
from math import isfinite
from pathlib import Path

from .programs import CHECKOUT, RELEASE, constants
from .suites import SUITES
from .workbench import CASES, DECKS

_NAMES = (*CASES, *DECKS)


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"`{text}` is not a whole number above zero")
    return int(text)


def _file(text: str) -> Path:
    if not Path(text).is_file():
        raise argparse.ArgumentTypeError(f"{text} is not a file")
    return Path(text).resolve()


def _names(text: str) -> tuple[str, ...]:
    for name in text.split(","):
        if name not in _NAMES:
            raise argparse.ArgumentTypeError(f"`{name}` is not one of: {', '.join(_NAMES)}")
    return tuple(text.split(","))


def _constant(name: str) -> str:
    if name.lower() not in constants():
        raise argparse.ArgumentTypeError(f"crates/tailrace-tuning has no constant `{name}`")
    return name.lower()


def _constants(text: str) -> tuple[str, ...]:
    return tuple(constants() if text == "all" else map(_constant, text.split(",")))


def _setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    name = _constant(name)
    try:
        if isfinite(float(value)):
            return name, float(value)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"`{value}` is not a number")


def _parser(description: str | None) -> argparse.ArgumentParser:
    listing = (f"  {name:15} {suite.__doc__}" for name, suite in SUITES.items())
    parser = argparse.ArgumentParser(
        prog="bench/run",
        description=description,
        epilog="\n".join(["suites:", *listing]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("suites", nargs="*", metavar="SUITE", help="default: all of them")
    add("--json", type=Path, metavar="FILE", help="also write the report there")
    add(
        "--set",
        type=_setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="for `corpus`: try this value of a solver's constant, on the fitting part alone",
    )
    add(
        "--sensitivity",
        type=_constants,
        default=(),
        metavar="NAME,NAME|all",
        help="for `corpus`: halve and double each of these constants, on the fitting part alone",
    )
    add("--write-cases", type=Path, metavar="DIR", help="write the cases of `scale` there and stop")

    add = parser.add_argument_group("how much to run").add_argument
    for flag, default, meaning in (
        ("--repeats", 15, "runs for the median of a short command"),
        ("--turns", 3, "runs for the median of a command that takes seconds"),
        ("--scenarios", 32, "scenarios of each draw and plan in a sweep"),
        ("--patience", 1800, "seconds after which a command, or Ipopt, is stopped"),
    ):
        add(flag, type=_count, default=default, metavar="N", help=f"{meaning} ({default})")
    add("--no-pounce", action="store_true", help="leave POUNCE out of `speed`")
    add("--cases", type=_names, default=(), metavar="A,B", help=f"only these: {','.join(_NAMES)}")
    add("--windows", type=_count, metavar="N", help="thin each list of windows or of cases")
    add("--months", type=_count, metavar="N", help="trial run: shorten the horizons")

    add = parser.add_argument_group("what to run it with").add_argument
    add("--binary", type=_file, metavar="FILE", help="measure this, instead of a release build")
    add("--released", type=_file, metavar="FILE", help=f"instead of a build of commit {RELEASE}")
    add("--examples", type=Path, metavar="DIR", help="built examples (examples/ beside --binary)")
    for flag, folder, meaning in (
        ("--shared", CHECKOUT.parent / "shared", "cases/, newave/ and tools/ (../shared)"),
        ("--cache", CHECKOUT / "target/bench-cache", "slow references (target/bench-cache)"),
    ):
        add(flag, type=Path, default=folder, metavar="DIR", help=f"the folder of {meaning}")
    return parser


def parse(argv: list[str] | None, description: str | None) -> argparse.Namespace:
    parser = _parser(description)
    arguments = parser.parse_intermixed_args(argv)
    for name in arguments.suites:
        if name not in SUITES:
            parser.error(f"`{name}` is not one of: {', '.join(SUITES)}")
    if (arguments.set or arguments.sensitivity) and arguments.suites != ["corpus"]:
        parser.error("--set and --sensitivity are for the suite `corpus` alone")
    if not (arguments.shared / "cases").is_dir():
        parser.error(f"no cases in {arguments.shared}; name their folder with --shared")
    if arguments.json and not arguments.json.parent.is_dir():
        parser.error(f"{arguments.json.parent} is not a folder")
    return arguments
