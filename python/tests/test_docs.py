"""The manual's commands and code, run as written."""

import json
import os
import re
import subprocess
import sys

import pytest

from conftest import ROOT


def blocks(page, language):
    text = (ROOT / "docs" / page).read_text("utf-8")
    found = re.findall(rf"^```{language}\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)
    assert found
    return "".join(found)


def run(command, folder, warnings=0, **options):
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("TailraceWarning") == warnings, done.stderr
    return done.stdout


@pytest.fixture
def commands_of(deck, binary, tmp_path):
    (tmp_path / "deck").symlink_to(deck)
    environment = os.environ | {"PATH": f"{binary.parent}{os.pathsep}{os.environ['PATH']}"}
    return lambda page: run(["sh", "-ec", blocks(page, "sh")], tmp_path, env=environment)


def test_the_command_lines_page(commands_of):
    assert "changes outage.csv (1 row)" in commands_of("cli.md")


def test_the_tutorial(commands_of, tmp_path):
    assert "only in B: initial-storage SUDESTE=40" in commands_of("tutorial.md")
    assert json.loads((tmp_path / "october/summary.json").read_text())["status"] == "optimal"
    decade = json.loads((tmp_path / "decade/summary.json").read_text())
    assert decade["optimal"] == 10
    assert {row["deficit_risk"] for row in decade["risk"]} == {0}

    script = [sys.executable, "-c", blocks("tutorial.md", "python")]
    printed = run(script, tmp_path, warnings=len(decade["warnings"]))
    assert printed.split() == blocks("tutorial.md", "text").split()
    for page in ("change/report.html", "decade/report.html", "risk.html"):
        assert (tmp_path / page).is_file()


def test_the_python_page(tmp_path):
    printed = run([sys.executable, "-c", blocks("python.md", "python")], tmp_path)
    planned, solved, studied = printed.splitlines()
    assert planned.startswith("optimal ")
    assert solved.startswith("optimal ")
    mean, cvar = map(float, studied.split())
    assert 0 < mean < cvar
    assert (tmp_path / "results/report.html").is_file()
    assert (tmp_path / "stressed/changes.csv").is_file()
