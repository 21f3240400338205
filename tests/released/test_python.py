"""A program that imports a released `assessment` still runs."""

import pytest

import assessment
from tests.released import interface
from tests.released.records import RELEASES, exact_differences, read

POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def each(record):
    return [
        pytest.param(name, content, id=f"{release} {name}")
        for release in RELEASES
        for name, content in read(release, record).items()
    ]


def positional_names(parameters):
    return [parameter["name"] for parameter in parameters if parameter["kind"] in POSITIONAL]


@pytest.mark.parametrize(("name", "recorded"), each("signatures"))
def test_a_signature_gains_only_optional_parameters(name, recorded):
    assert name.partition(".")[0] in assessment.__all__
    current = interface.parameters(interface.resolve(name))
    before, after = ({parameter["name"]: parameter for parameter in side} for side in (recorded, current))
    assert exact_differences(before, after) == []
    order = positional_names(recorded)
    assert positional_names(current)[: len(order)] == order
    for added in after.keys() - before.keys():
        assert "default" in after[added] or after[added]["kind"].startswith("VAR_"), added


@pytest.mark.parametrize(("name", "recorded"), each("classes"))
def test_a_class_keeps_its_attributes(name, recorded):
    assert set(recorded) - set(interface.attributes(interface.resolve(name))) == set()


@pytest.fixture(scope="module")
def returned():
    return interface.returned_objects()


@pytest.mark.parametrize(("name", "recorded"), each("returned"))
def test_the_parts_of_a_result_keep_their_attributes_and_columns(returned, name, recorded):
    assert returned[name].get("index") == recorded.get("index")
    for kind in recorded.keys() - {"index"}:
        assert set(recorded[kind]) - set(returned[name][kind]) == set()


def test_bad_input_raises_a_value_error_with_its_problems():
    with pytest.raises(assessment.InputError) as refusal:
        assessment.load("albacore", {"model.steepnes": 0.7})
    (problem,) = refusal.value.problems
    assert isinstance(refusal.value, ValueError)
    assert "model" in problem.where
    assert problem.what and problem.fix
