"""What a script may rely on from the `germon` command."""

import json
import subprocess
import sys

import pytest

import assessment
from tests.reference.formats import ONE_TABLE

QUANTITIES = {
    "k",
    "msy",
    "b_msy",
    "f_msy",
    "biomass",
    "depletion",
    "b_over_bmsy",
    "f_over_fmsy",
    "replacement_yield",
    "tac_status_quo",
    "steepness",
}
INDICES = {
    "risk",
    "mean_catch",
    "mean_b_over_bmsy",
    "p_above_bmsy",
    "p_above_current",
    "mean_depletion",
    "depletion_5pct",
    "p_green",
}


@pytest.fixture
def as_json(germon):
    def run(line):
        code, output, errors = germon(f"{line} --json")
        assert code == 0, errors
        return json.loads(output)

    return run


def test_fit(as_json):
    result = as_json("fit albacore")
    assert {name: result[name] for name in QUANTITIES} == assessment.fit("albacore").quantities
    assert (result["converged"], result["warnings"], list(result["sigma"])) == (True, [], ["taiwan_glm"])


def test_uncertainty(as_json):
    result = as_json("uncertainty albacore --bootstraps 60")
    assert result["bootstraps"] == 60
    for name in QUANTITIES:
        assert set(result[name]) == {"estimate", "cv", "lower", "upper"}
        assert result[name]["lower"] < result[name]["estimate"] < result[name]["upper"]
    assert result["tac_status_quo"]["cv"] < 0.1  # a fraction, not a percentage


def test_risk(as_json):
    result = as_json("risk albacore --bootstraps 20")
    assert (result["method"], result["simulations"]) == ("d", 200)
    assert result["years"] == list(range(1992, 2002))
    assert list(result["trajectories"]) == list("ABCDEFGH")
    assert {len(path[name]) for path in result["trajectories"].values() for name in INDICES} == {10}
    assert as_json("risk albacore --method a")["trajectories"]["A"]["risk"][-1] == 1


def test_set_may_be_repeated(as_json):
    result = as_json("fit albacore --set model.steepness=0.8 --set model.indices=taiwan_honma")
    assert (result["steepness"], list(result["sigma"])) == (0.8, ["taiwan_honma"])


@pytest.mark.parametrize(("command", "key"), [("uncertainty", "msy"), ("risk", "trajectories")])
def test_the_seed_decides_the_draws(as_json, command, key):
    first, again, other = (as_json(f"{command} albacore --bootstraps 20 --seed {s}")[key] for s in (0, 0, 1))
    assert first == again != other


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fit albacore --seed 3", "21.3"),
        ("uncertainty albacore", "500 bootstrap fits"),
        ("risk albacore", "In 2001"),
    ],
)
def test_without_json_there_is_a_table(germon, line, words):
    code, output, _ = germon(line)
    assert code == 0
    assert "South Atlantic albacore" in output
    assert words in output


def test_a_poor_fit_is_a_result(germon, as_json):
    line = "fit albacore --set model.last_index_year=1974"
    warnings = as_json(line)["warnings"]
    assert warnings
    assert f"Warning: {warnings[0]}" in germon(line)[1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("fit no-such-stock", "no-such-stock"),
        ("fit albacore --set model.steepnes=0.7", "Did you mean 'steepness'?"),
        ("fit albacore --set model.steepness", "needs a key and a value"),
        ("fit albacore --set model.type=foxy", "model.type"),
        ("fit albacore --set unit.x=1", "'unit' is a value"),
        ("fit albacore --seed -1", "risk.seed"),
        ("risk albacore --method e", "a, b, c, d"),
        ("uncertainty albacore --bootstraps 0", "at least 2"),
        ("uncertainty albacore --bootstraps many", "--bootstraps"),
        ("uncertainty albacore --bootstraps 10001", "limit of 10,000 bootstraps"),
        ("risk albacore --set risk.horizon=101", "limit of 100 projection years"),
        ("risk albacore --bootstraps 10000 --set risk.horizon=100", "limit of 3,000,000"),
    ],
)
def test_bad_input_exits_2_with_a_message(germon, line, words):
    code, output, errors = germon(f"{line} --json")
    assert (code, output) == (2, "")
    assert words in errors


def test_a_host_can_lower_a_limit(germon, monkeypatch):
    monkeypatch.setenv("GERMON_MAX_BOOTSTRAPS", "600")
    code, _, errors = germon("uncertainty albacore --bootstraps 601")
    assert code == 2
    assert "limit of 600 bootstraps" in errors


def test_in_a_process_of_its_own():
    command = [sys.executable, "-m", "assessment.cli", "fit", "albacore", "--json"]
    good = subprocess.run(command, capture_output=True, text=True, check=True)
    assert (json.loads(good.stdout)["converged"], good.stderr) == (True, "")
    bad = subprocess.run([*command, "--set", "unit=tons"], capture_output=True, text=True)
    assert (bad.returncode, bad.stdout) == (2, "")
    assert "unit" in bad.stderr
    assert "Traceback" not in bad.stderr


def test_import_writes_a_folder_that_fit_takes_and_replaces_nothing_unasked(germon, as_json, tmp_path):
    (tmp_path / "demo.csv").write_bytes(ONE_TABLE)
    line = f"import {tmp_path}/demo.csv --out {tmp_path}/stock"
    assert [series["role"] for series in as_json(line)["series"]] == ["catch", "catch", "index"]
    assert {file.name for file in (tmp_path / "stock").iterdir()} == {"stock.toml", "catch.csv", "index.csv"}
    assert as_json(f"fit {tmp_path}/stock")["model"] == "schaefer"
    code, _, errors = germon(f"{line} --role catchline=ignore")
    assert code == 2 and "--force" in errors
    assert germon(f"{line} --role catchline=ignore --force --set unit=kg")[0] == 0
    assert assessment.load(tmp_path / "stock").fleet_names == ("catch trawl",)


def test_the_template_imports(germon, as_json, tmp_path):
    assert germon(f"template --out {tmp_path}/t.xlsx")[0] == 0
    as_json(f"import {tmp_path}/t.xlsx --out {tmp_path}")
    assert as_json(f"fit {tmp_path} --set model.indices=taiwan_glm")["msy"] == pytest.approx(20.304, rel=5e-3)


def test_diagnose_and_sensitivity(as_json, germon):
    checked = as_json("diagnose albacore --bootstraps 20")
    assert checked["mohn_rho"]["biomass"] == pytest.approx(0.314, abs=1e-3)
    assert list(checked["runs_p"]) == list(checked["mase"]) == ["taiwan_glm"]
    cases = as_json("sensitivity albacore --bootstraps 0 --sweep biology.natural_mortality=0.2:0.4:2")[
        "cases"
    ]
    assert [round(case["msy"], 1) for case in cases.values()] == [21.3, 23.6, 20.3]
    assert as_json("fit albacore-effort --set model.m=0")["effort_msy"] is None
    for line in (
        "diagnose albacore --bootstraps 20",
        "sensitivity albacore --bootstraps 9",
        "sensitivity albacore-effort",
    ):
        assert germon(line)[0] == 0


def test_the_equilibrium_commands(as_json, germon):
    now = as_json("per-recruit albacore-two-fleets")
    assert (now["yield_per_recruit"], now["spr"]) == pytest.approx((1.8563, 0.3773), rel=5e-4)
    assert as_json("per-recruit albacore-two-fleets --quota taiwan=9394.5")["f"]["taiwan"] == pytest.approx(
        0.1181
    )
    steady = as_json("stabilize southern-bluefin")
    assert (steady["maximum"]["catch"], steady["method_2"]["effort"]) == pytest.approx(
        (52_501, 0.798), rel=1e-3
    )
    assert as_json("stabilize southern-bluefin --set stabilizing.recruits=1e5")["method_1"]["catch"] is None
    ones = ",".join("1" * 14)
    derive = f"selectivity albacore-two-fleets --known taiwan --first {ones} --second {ones} --form logistic"
    for line in ("per-recruit albacore", "minimum-size albacore", "stabilize albacore", derive):
        assert germon(line)[0] == 0 and as_json(line)
    assert germon("per-recruit southern-bluefin")[0] == germon("stabilize albacore-effort")[0] == 2


def test_advise_robustness_and_report(as_json, germon, tmp_path):
    asked = "advise albacore --bootstraps 40 --year 2001 --probability"
    assert as_json(f"{asked} 0.6")["tac"] == as_json(f"{asked} 60")["tac"] > as_json(f"{asked} 0.8")["tac"]
    assert as_json("advise albacore --bootstraps 40 --year 1992 --probability 0.9")["tac"] is None
    assert germon("advise albacore --year 1980")[0] == germon(f"{asked} 0")[0] == 2
    assert "P(F ≤ F_MSY)" in germon(f"{asked} 0.6 --matrix")[1]
    weighted = as_json("robustness albacore --bootstraps 40 --weight Ricker=1 --weight Fox=3")
    assert weighted["weights"] == {"Ricker": 0.25, "Fox": 0.75}
    assert germon(f"report albacore --bootstraps 20 --out {tmp_path}/brief.html")[0] == 0
    assert "Technical annex" in (tmp_path / "brief.html").read_text(encoding="utf-8")
