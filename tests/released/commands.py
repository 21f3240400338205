"""The command lines whose `--json` is recorded, and a way to run one in this process."""

import io
import json
import shlex
import sys
from contextlib import redirect_stderr, redirect_stdout
from unittest.mock import patch

import pytest

from tests.released.internals import cli

FEW = "--bootstraps 20"
SHORT = "--set risk.horizon=4"
CHAINS = "--set model.chain_steps=5000"
AGE_SAMPLE = "0,2,9,25,31,24,15,9,5,3,2,1,1,1"

INPUT_FILES = {
    "survey.csv": "Year;Catch trawl;Catch line;CPUE;Boats\n"
    "2001;120,5;30;1,9;4\n2002;150;35,5;1,7;5\n2003;180;41;0;5\n2004;160;44;1,3;6\n2005;140;38;1,2;6\n"
    "2006;110;31;1,25;5\n2007;100;30;1,35;4\n"
}
"""What the command lines find in their working folder."""

LINES = {
    "fit": [
        "albacore",
        "albacore --set model.type=schaefer",
        "albacore --set model.type=fox",
        "albacore --set model.type=pella-tomlinson",
        "albacore --set model.type=catch-at-age",
        "albacore --set model.type=effort-averaging",
        "albacore --set model.recruitment=ricker --set biology.natural_mortality=0.2",
        "albacore --set model.indices= --set model.initial_depletion=0.9 --set model.steepness=0.7",
        "albacore --set model.last_index_year=1974",
        "albacore-effort",
        "albacore-effort --set model.type=schaefer",
        "bigeye-simulated",
    ],
    "uncertainty": [
        f"albacore {FEW}",
        f"albacore {FEW} --selectivity-noise --seed 7",
        f"albacore {FEW} --set model.type=schaefer",
        f"albacore {FEW} --set model.type=fox",
        f"albacore {FEW} --set model.type=pella-tomlinson",
        f"bigeye-simulated {FEW} {CHAINS}",
    ],
    "risk": [
        f"albacore --method a {SHORT}",
        f"albacore --method b {SHORT}",
        f"albacore --method c {SHORT}",
        f"albacore --method d {FEW}",
        f"albacore {FEW} {SHORT} --seed 7 --set model.type=schaefer",
        f"albacore {FEW} {SHORT} --set model.type=fox",
        f"albacore {FEW} {SHORT} --set model.type=pella-tomlinson",
        f"albacore {FEW} --set 'trajectories={{Mine=[25, 20, 15]}}' --set risk.horizon=6 --set risk.overshoot=0.1"
        " --set 'rules.Stick={f=0.8, trigger=1.0, limit=0.2, error=0.2, lag=1, most_decrease=0.3}'",
        f"bigeye-simulated --method b {SHORT}",
        f"bigeye-simulated {FEW} {SHORT} {CHAINS}",
    ],
    "diagnose": [
        f"albacore {FEW}",
        f"albacore {FEW} --set model.type=fox",
        f"bigeye-simulated {FEW} {CHAINS}",
    ],
    "sensitivity": [
        "albacore --bootstraps 10",
        "albacore --bootstraps 0 --sweep biology.natural_mortality=0.2:0.4:2",
        "albacore-effort",
        "bigeye-simulated --bootstraps 0",
    ],
    "advise": [
        f"albacore {FEW} --probability 0.6 --year 2001 --matrix",
        f"albacore {FEW} --probability 90 --year 1992",
        "albacore --method b --set 'advice.fixed=[28, 28]' --set advice.goal=limit",
        f"albacore {FEW} --set model.type=schaefer",
        f"bigeye-simulated --method b {SHORT} --matrix",
        f"bigeye-simulated {FEW} {SHORT} {CHAINS}",
    ],
    "robustness": [
        f"albacore {FEW} --weight 'Base case=2' --weight Ricker=1 --weight Fox=1",
        f"bigeye-simulated {SHORT} --set risk.method=b --weight 'Base case=1' --weight 'Steepness 0.7=3'",
    ],
    "report": [
        "albacore --bootstraps 10 --out brief.html --out tables.xlsx",
        f"bigeye-simulated --method b {FEW} {SHORT} {CHAINS} --set 'sensitivity={{Low={{\"model.steepness\"=0.7}}}}'"
        " --out brief.html",
    ],
    "per-recruit": [
        "albacore",
        "albacore-two-fleets",
        "albacore-two-fleets --quota taiwan=9000 --effective-f south_africa=0.05",
        "bigeye-simulated",
    ],
    "selectivity": [
        f"albacore --known all_fleets --first {AGE_SAMPLE},1,1 --second 3,{AGE_SAMPLE},0",
        f"albacore-two-fleets --known taiwan --first {AGE_SAMPLE} --second 1,4,20,30,18,8,3,1,0,0,0,0,0,0",
        f"albacore-two-fleets --known taiwan --first {AGE_SAMPLE} --second {AGE_SAMPLE} --form logistic",
        "bigeye-simulated --known longline --second purse_seine",
    ],
    "minimum-size": ["albacore", "bigeye-simulated --set 'per_recruit.mortality_factors=[1]'"],
    "stabilize": [
        "southern-bluefin",
        "southern-bluefin --set stabilizing.recruits=1e5",
        "albacore --from-fit",
        "bigeye-simulated",
    ],
    "import": ["survey.csv --out stock --decimal , --zero-as-missing --role Boats=effort --set unit=kg"],
}


def run(line):
    """The exit code, output and errors of `germon LINE`."""
    output, errors = io.StringIO(), io.StringIO()
    with (
        patch.object(sys, "argv", ["germon", *shlex.split(line)]),
        patch.object(sys, "excepthook", sys.excepthook),  # Typer installs its own
        redirect_stdout(output),
        redirect_stderr(errors),
        pytest.raises(SystemExit) as stop,
    ):
        cli.main()
    return stop.value.code, output.getvalue(), errors.getvalue()


def run_for_json(line):
    code, output, errors = run(f"{line} --json")
    assert code == 0, errors
    return json.loads(output)


def write_input_files(folder):
    for name, text in INPUT_FILES.items():
        (folder / name).write_text(text, encoding="utf-8")
