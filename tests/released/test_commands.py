"""A script that calls a released `germon` still runs, and reads the same numbers."""

import pytest

import assessment
from tests.released import commands, interface
from tests.released.records import FOLDER, RELEASES, differences, exact_differences, read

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
    assert differences(recorded, result) == []
    assert result["version"] == assessment.__version__
    assert all((tmp_path / name).stat().st_size for name in result.get("files", ()))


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
