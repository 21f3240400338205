"""A script that calls a released `germon` still runs, and reads the same numbers."""

import pytest

import assessment
from tests.released import commands, interface
from tests.released.records import FOLDER, RELEASES, differences, exact_differences, lost_keys, read

FIRST_RELEASE_INTERVALS = {
    "k": (1_464_000, 2_547_000),
    "msy": (212_000, 368_000),
    "depletion": (0.611, 0.781),
    "b_over_bmsy": (2.634, 3.377),
    "f_over_fmsy": (0.1121, 0.2406),
}
RESULTS = [
    pytest.param(line, result, id=f"{release} {line}")
    for release in RELEASES
    for path in sorted((FOLDER / release / "commands").glob("*.json"))
    for line, result in read(release, f"commands/{path.stem}").items()
]


@pytest.mark.parametrize(("line", "recorded"), RESULTS)
def test_the_json_keeps_its_keys_and_numbers(line, recorded, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    commands.write_input_files(tmp_path)
    result = commands.run_for_json(line)
    if commands.CHAINS in line:
        assert lost_keys(recorded, result) == []
    else:
        assert differences(recorded, result) == []
    assert result["version"] == assessment.__version__
    assert all((tmp_path / name).stat().st_size for name in result.get("files", ()))


def test_the_catch_at_age_posterior_is_the_one_that_the_first_release_sampled():
    """Its sampler was another, so the draws differ. These 90% intervals are from its chains, under eight seeds."""
    intervals = assessment.uncertainty("bigeye-simulated", bootstraps=4000).intervals
    for name, ends in FIRST_RELEASE_INTERVALS.items():
        assert (intervals[name].lower, intervals[name].upper) == pytest.approx(ends, rel=0.05), name


@pytest.mark.parametrize("release", RELEASES)
def test_commands_keep_their_arguments_and_flags_and_require_no_more(release):
    recorded, current = read(release, "flags"), interface.commands()
    for name in recorded.keys() & current.keys():
        arguments, options = current[name]["arguments"], current[name]["options"]
        count = len(recorded[name]["arguments"])
        added = arguments[count:] + [options[flag] for flag in options.keys() - recorded[name]["options"]]
        assert not any(usage["required"] for usage in added), name
        del arguments[count:]
    assert exact_differences(recorded, current) == []


def test_bad_input_exits_2_with_a_message_on_standard_error():
    code, output, errors = commands.run("fit albacore --set model.type=foxy --json")
    assert (code, output) == (2, "")
    assert "model.type" in errors
