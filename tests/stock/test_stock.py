"""A wrong stock gets a message that names the key or the cell."""

import pytest

import assessment
from assessment import InputError
from assessment.stock import build_stock
from assessment.stock.changes import parse_change
from tests.reference.simulated import DESIGNS, YEARS, simulate

GEAR = "fleets.fleet1.selectivity"


@pytest.fixture(scope="module")
def stock():
    return build_stock(simulate()[0])


def refusal(stock, changes):
    with pytest.raises(InputError) as caught:
        assessment.fit(stock, changes)
    return caught.value


def with_1995(value):
    return [value if year == 1995 else 1.0 for year in YEARS]


@pytest.mark.parametrize(
    ("changes", "where", "words"),
    [
        ({"model.steepnes": 0.7}, "model.steepnes", "Did you mean 'steepness'?"),
        ({f"{GEAR}.widht": 1}, f"{GEAR}.widht", "Did you mean 'width'?"),
        ({"biology.growth.lin": 1}, "biology.growth.lin", "Did you mean 'linf'?"),
        ({"format": 2}, "format", "newer"),
        ({"unit": "tons"}, "unit", "kg, t, kt, lb, klb"),
        ({"model.steepness": 0.2}, "model.steepness", "above 0.2"),
        ({"model.steepness": 1.2}, "model", "'steepness' is 1.2"),
        ({"model.indices": ["cpue"]}, "model.indices", "Did you mean 'cpue1'?"),
        ({"model.indices": []}, "data.index", "too few"),
        ({"model.last_year": 2050}, "model.last_year", "1990 to 2019"),
        ({"model.last_index_year": 1992}, "data.index", "too few"),
        ({"model.initial_depletion": 0}, "model.initial_depletion", "0.01 to 1.5"),
        ({"biology.natural_mortality": "0.2"}, "biology.natural_mortality", "a number"),
        ({"biology.natural_mortality": float("nan")}, "biology.natural_mortality", "finite"),
        ({"biology.maturity": [0, 0.5, 50]}, "biology.maturity, value 3", "at most 1"),
        ({"biology.maturity": 0}, "biology.maturity", "nothing spawns"),
        ({"biology.maturity": None}, "biology.maturity", "missing"),
        ({"biology.ages": [5, 2]}, "biology", "'ages' must rise"),
        ({"biology.ages": [0, 120]}, "biology.ages", "limit of 120 ages"),
        ({"biology.growth": None}, "biology", "no weight"),
        ({f"{GEAR}.a50": 70}, GEAR, "selects no fish"),
        ({f"{GEAR}.a50": [2, 3]}, GEAR, "'a50' has 2 values"),
        ({f"{GEAR}.breaks": [1950]}, f"{GEAR}.breaks", "outside the catch years"),
        ({GEAR: None}, GEAR, "no selectivity"),
        ({"indices.cpue1.fleet": "fleet9"}, "indices.cpue1.fleet", "Did you mean 'fleet1'?"),
        ({"trajectories.A": [5, -1]}, "trajectories.A, value 2", "at least 0"),
        ({"trajectories.A": [5] * 101}, "trajectories.A", "limit of 100 projection years"),
        ({"trajectories": {str(n): 5 for n in range(61)}}, "trajectories", "limit of 60 trajectories"),
        ({"data.catch.columns.fleet1": with_1995(-3.0)}, "data.catch, 1995, column 'fleet1'", "negative"),
        ({"data.catch.columns.fleet1": with_1995(None)}, "data.catch, 1995", "missing"),
        ({"data.catch.columns.fleet1": [0.0] * len(YEARS)}, "data.catch", "Nothing was caught"),
        ({"data.catch.rows": [1988, *YEARS[1:]]}, "data.catch, 1991", "1989 to 1990 are missing"),
        ({"data.index.columns.cpue1": with_1995(0.0)}, "data.index, 1995, column 'cpue1'", "zero"),
        ({"data.index.rows": [*YEARS[:-1], 2030]}, "data.index, 2030, column 'cpue1'", "outside"),
        ({"data.index": None, "indices": None}, "data.index", "has none"),
    ],
)
def test_the_message_names_the_place(stock, changes, where, words):
    (problem,) = refusal(stock, changes).problems
    assert problem.where == where
    assert words in str(problem)


def test_every_problem_is_reported_at_once(stock):
    changes = {"unit": "tons", "risk.limit": 2, "data.catch.columns.fleet1": with_1995(-3.0)}
    places = {problem.where for problem in refusal(stock, changes).problems}
    assert places == {"unit", "risk.limit", "data.catch, 1995, column 'fleet1'"}


def test_with_several_fleets_an_index_must_name_its_own():
    error = refusal(build_stock(simulate("two fleets")[0]), {"indices.cpue2": None})
    assert [problem.where for problem in error.problems] == ["indices.cpue2.fleet"]


@pytest.mark.parametrize("design", DESIGNS)
def test_a_stock_survives_the_trip_through_plain_values(design):
    stock = build_stock(simulate(design)[0])
    assert build_stock(stock.as_dict()) == stock


def test_a_change_leaves_the_original_alone(stock):
    before = stock.as_dict()
    assert assessment.load(stock, {f"{GEAR}.a50": 4}).fleets["fleet1"].selectivity.a50 == (4,)
    assert stock.as_dict() == before


@pytest.mark.parametrize(
    ("text", "change"),
    [
        ("model.type=fox", ("model.type", "fox")),
        ("model.steepness = 0.7", ("model.steepness", 0.7)),
        ("biology.plus_group=false", ("biology.plus_group", False)),
        ('model.indices=["a", "b"]', ("model.indices", ["a", "b"])),
        ("model.indices=[a,b]", ("model.indices", ["a", "b"])),
        ('trajectories."a=b.c"=[1, 2]', ('trajectories."a=b.c"', [1, 2])),
        ("model.steepness=", ("model.steepness", None)),
    ],
)
def test_a_change_is_read_as_toml(text, change):
    assert parse_change(text) == change
