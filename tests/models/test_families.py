"""A family describes itself: a new one runs everywhere, and nothing outside `models` knows any by name."""

import ast
import json
import re

import numpy as np
import pytest

import assessment
from assessment.locations import WEB_ROOT
from assessment.models import FAMILIES, describe
from assessment.stock import build_stock

TOY = "albacore --set model.type=sine --set sensitivity={} --set risk.bootstraps=40"


def test_no_code_outside_models_names_a_family():
    """The reader of ASPIC files writes the name that the file asks for, and a rule lists those that it can refit.

    Neither tests a name.
    """
    sources = [*WEB_ROOT.glob("pages/**/*.py"), *WEB_ROOT.glob("assessment/**/*.py")]
    naming = {
        source.name
        for source in sources
        if "models" not in source.relative_to(WEB_ROOT).parts
        for node in ast.walk(ast.parse(source.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and node.value in FAMILIES
    }
    assert naming == {"aspic.py", "management.py"}


@pytest.mark.parametrize("name", FAMILIES)
def test_a_family_names_only_settings_that_exist_and_leaves_no_gap_unfilled(name):
    family, stock = FAMILIES[name], assessment.load("albacore", {"model.type": name})
    keys = [f"model.{key}" for key in family.settings] + [f"risk.{key}" for key in family.risk_settings]
    keys += [*family.setting_words, *(f"indices.any.{key}" for key in family.index_settings)]
    words = [describe(stock, key).heading + describe(stock, key).help for key in keys]
    words += [term.label + term.meaning for term in family.terms.values()]
    assert [text for text in words if re.search("[{}]", text)] == []


def test_a_family_is_unknown_until_it_is_registered():
    with pytest.raises(assessment.InputError, match=r"'sine' is not allowed\. Choose from: aspm, schaefer"):
        assessment.load("albacore", {"model.type": "sine"})


def test_a_new_family_recovers_a_simulated_stock_and_brings_its_own_defaults(toy):
    catch, biomass = np.r_[np.linspace(20, 150, 15), np.full(10, 40.0)], [1000.0]
    for taken in catch[:-1]:
        biomass.append(biomass[-1] + 300 / np.pi * np.sin(np.pi * biomass[-1] / 1000) - taken)
    tables = {"catch": catch.tolist(), "index": [0.002 * value for value in biomass]}
    data = {
        key: {"rows": list(range(1990, 2015)), "columns": {key: values}} for key, values in tables.items()
    }
    stock = build_stock({"data": data, "model": {"type": "sine"}, "simulated": True})
    fit = assessment.fit(stock)
    assert (fit["k"], fit["g"], fit["msy"]) == pytest.approx((1000, 0.3, 300 / np.pi), rel=1e-4)
    assert stock.risk.recruitment_sd == 0.25


@pytest.mark.parametrize(
    ("command", "shown"),
    [
        ("fit", ["Sine production model", "Wave height g", "U/U_MSY", "Unfished biomass V"]),
        ("uncertainty", ["40 resampled waves", "No fish grows like a sine wave"]),
        ("risk", ["B/V", "Failed check, wave. The wave is 0."]),
        ("risk --method b --set rules.Steady.f=0.8", ["Steady"]),
        ("diagnose", ["The wave is 0.", "Retrospective"]),
        ("sensitivity", ["Fished before", "Schaefer", "Last 3 years dropped"]),
        ("advise --matrix", ["is the largest TAC", "P(U ≤ U_MSY)", "Failed check, wave"]),
        ("robustness --weight Fox=1 --weight Schaefer=2", ["Schaefer (67%)"]),
        (
            "evaluate --set evaluation.recruitment_shift.factor=0.8",
            ["In the style of ICCAT", "Rules, 1992 to 2021"],
        ),
        ("per-recruit", ["F0.1"]),
        ("minimum-size", ["Size at 50% selection"]),
        ("stabilize", ["Stabilizing catches"]),
    ],
)
def test_a_new_family_runs_through_every_command(toy, germon, command, shown):
    name, _, options = command.partition(" ")
    code, printed, _ = germon(f"{name} {TOY} {options}")
    assert code == 0
    assert [text for text in shown if text not in printed] == []
    assert "warnings" in json.loads(germon(f"{name} {TOY} {options} --json")[1])


def test_a_new_family_has_a_report_and_is_a_default_case_of_the_others(toy, germon, tmp_path):
    assert germon(f"report {TOY} --out {tmp_path}/brief.html --out {tmp_path}/tables.xlsx")[0] == 0
    brief = (tmp_path / "brief.html").read_text(encoding="utf-8").partition('class="annex"')[0]
    assert all(
        text in brief for text in ("Sine production model", "the wave is only a toy", "No fish grows", "B/V")
    )
    cases = assessment.sensitivity(assessment.load("albacore", {"sensitivity": {}}), bootstraps=0).cases
    assert cases["Sine"]["msy"] == assessment.fit("albacore", {"model.type": "sine"})["msy"]
