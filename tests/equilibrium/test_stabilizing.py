import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import assessment
from assessment.equilibrium.stabilizing import methods, sensitivity
from assessment.errors import InputError
from assessment.service.edits import stabilizing_edits
from assessment.service.storage import analyses
from tests.reference import equilibria as printed


@pytest.fixture(scope="module")
def bluefin():
    return assessment.stabilize("southern-bluefin")


def every_state(found):
    states = [found.method_1, found.maximum, found.method_3, found.best_allocation]
    return [
        *states,
        *methods.strategies(found.cohort).values(),
        *methods.allocations(found.cohort, found.solved),
    ]


def projected_parents(cohort, state, start):
    """Year by year, with the state's catch at age taken at mid-year."""
    numbers, parents = start, []
    for _ in range(2 * len(start)):
        survivors = (numbers * np.exp(-cohort.mortality / 2) - state.catch_numbers) * np.exp(
            -cohort.mortality / 2
        )
        numbers = np.r_[cohort.recruits, survivors[:-1]]
        parents.append(numbers @ cohort.spawning_weight)
    return np.array(parents)


def test_tables_3_and_4(bluefin):
    assert (bluefin.method_1.catch, bluefin.maximum.catch, bluefin.method_2.catch) == pytest.approx(
        (30_015, 52_501, 29_016), abs=1
    )
    assert bluefin.cohort.classes[bluefin.maximum.catch_numbers > 1].tolist() == [10, 11]
    for name, state in methods.strategies(bluefin.cohort).items():
        assert (state.catch, state.efforts.max()) == pytest.approx(printed.STRATEGIES[name], rel=5e-3)
    for age, (numbers, _) in printed.AGE_STRUCTURE.items():
        assert bluefin.method_2.numbers[age - 2] == pytest.approx(numbers, rel=5e-3)


def test_method_3_and_the_catch_equation_of_table_5(bluefin):
    for effort, japan, catches in (
        (0.5, 1.108, (1547, 4322, 1514, 27_260)),
        (1.0, 0.580, (2966, 7589, 2334, 12_462)),
    ):
        state = methods.method_3(bluefin.cohort, np.full(4, effort), 3)
        assert [state.efforts[3], *state.component_catches] == pytest.approx([japan, *catches], rel=1e-3)
    for efforts, catches in printed.ALLOCATIONS.items():
        assert methods.after_efforts(bluefin.cohort, np.array(efforts)).catch == pytest.approx(
            sum(catches), rel=5e-3
        )


@pytest.mark.parametrize("stock", ["southern-bluefin", "albacore"])
def test_every_stabilizing_catch_holds_the_parental_biomass_when_projected(stock):
    found = assessment.stabilize(stock)
    cohort, sound = found.cohort, [state for state in every_state(found) if not state.reason]
    assert len(sound) >= 5
    for state in sound:
        assert projected_parents(cohort, state, state.numbers) == pytest.approx(
            cohort.parental_biomass, rel=1e-5
        )
        assert projected_parents(cohort, state, 2 * state.numbers)[-1] == pytest.approx(
            cohort.parental_biomass, rel=1e-5
        )


def test_the_best_allocation_beats_every_other_within_its_bounds(bluefin):
    lower, upper = np.array([0.2, 0.3, 0.1, 0.2]), np.array([1, 1, 3, 0.9])
    best = methods.best_allocation(bluefin.cohort, lower, upper)
    others = [
        methods.method_3(bluefin.cohort, e, 3)
        for e in np.random.default_rng(1).uniform(lower, upper, (300, 4))
    ]
    allowed = [state.catch for state in others if not state.reason and 0.2 <= state.efforts[3] <= 0.9]
    assert max(allowed) <= best.catch < 1.1 * max(allowed)
    assert (best.efforts >= lower - 1e-9).all() and (best.efforts <= upper + 1e-9).all()
    assert "lowest efforts" in methods.best_allocation(bluefin.cohort, upper, 2 * upper).reason
    assert "highest efforts" in methods.best_allocation(bluefin.cohort, 0 * lower, lower).reason


def test_tables_6_and_7_where_they_are_consistent(bluefin):
    for method, names in (
        ("method_1", ("recruits", "parental_biomass", "mortality")),
        ("method_2", ("recruits", "parental_biomass", "catchability")),
    ):
        found = sensitivity.ordinary(bluefin.cohort, method, (-25, 25))
        assert found["catch_weight"] == pytest.approx([-25, 25])
        for name in names:
            assert found[name] == pytest.approx(printed.SENSITIVITY[method][name], abs=0.8)


def test_a_steady_fitted_stock_stabilizes_at_about_its_equilibrium_yield():
    """The fitted model's yield curve at the same spawning biomass; the two differ in the timing of the catch."""
    steady = assessment.load("albacore", {"model.steepness": 1.0})
    found, fishery = assessment.stabilize(steady), assessment.per_recruit(steady).fishery
    unfished = found.cohort.parents(found.cohort.numbers_after_efforts(np.zeros(1)))
    f = fishery.f_at_spr(np.ones(1), found.cohort.parental_biomass / unfished)
    assert found.method_2.catch == pytest.approx(
        found.cohort.recruits * fishery.at([f]).total / 1e6, rel=0.03
    )


@settings(derandomize=True, database=None, deadline=None, max_examples=15)
@given(st.floats(3, 8), st.floats(2, 7), st.floats(0, 12))
def test_nothing_is_negative_and_whatever_fails_says_why(recruits, parents, effort):
    changes = {"recruits": 10**recruits, "parental_biomass": 10**parents, "efforts.south_australia": effort}
    found = assessment.stabilize(
        "southern-bluefin", {f"stabilizing.{key}": value for key, value in changes.items()}
    )
    for state in every_state(found):
        assert min(state.catch, *state.numbers, *state.catch_numbers) >= 0
        assert state.reason or state.parental_biomass == pytest.approx(10**parents, rel=1e-3)


def test_an_uploaded_table_is_read_as_saved_or_refused_by_cell():
    base = analyses.bundled()["southern-bluefin"]
    text = "Age class;Natural mortality;Maturity;Spawning weight;Catch weight;Q trawl\n1;0,2;0;;1,5;0,1\n2;0,2;1;2;;\n"
    uploaded = stabilizing_edits.with_table(base, text.encode("utf-16"), "mine.csv")
    assert assessment.stabilize(uploaded.stock).cohort.components == ("trawl",)
    with pytest.raises(InputError, match=r"mine\.csv, 2, column 'maturity': 7 is out of range"):
        stabilizing_edits.with_table(base, text.replace(";1;2", ";7;2").encode(), "mine.csv")
