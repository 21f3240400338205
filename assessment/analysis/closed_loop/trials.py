"""Running a scenario against the true stock, as it is or under stress, and tuning a rule."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from assessment.analysis.closed_loop.performance import Weighted, green_share
from assessment.analysis.robustness import Member
from assessment.analysis.scenarios import Scenario
from assessment.analysis.simulation import Setup, simulate
from assessment.analysis.trajectories import rounded
from assessment.compiled import Progress, step_of
from assessment.stock import Stock, change_stock
from assessment.stock.evaluation import Stress

STRESSES: dict[Stress, dict[str, Any]] = {
    "creep": {"evaluation.creep": 0.02},
    "hyperstability": {"evaluation.hyperstability": 0.5},
    "poor-recruitment": {"evaluation.recruitment_shift": {"factor": 0.5, "years": 10}},
    "overcatch": {"risk.overshoot": 0.2, "evaluation.unreported": True},
    "noisy-index": {"evaluation.index_sd": 0.4, "evaluation.index_autocorrelation": 0.7},
}

_KEY_WORDS = {"f": "rate multiplier", "gain": "gain"}
_TUNED = "'{rule}' is tuned to {target}: a {key} of {value} gives {pgk} of years in the green zone."
_UNREACHED = (
    "'{rule}' was not tuned: no {key} gives {target} of years in the green zone. The best gives {pgk}."
)
_UNLIMITED = (
    "'{rule}' was not tuned: every {key} up to {value} gives at least {target} of years in the green zone."
)

USUAL_TUNING_TRIALS = 8
_DIGITS = 4
_CLOSE_ENOUGH = 0.002
"""A share of green years this little above the target ends the search."""
_MOST_NARROWINGS = 20
_SLOPE_GAINS = (0.0, 0.5, 1.0, 2.0, 4.0, 8.0, 16.0)
_LARGEST = 16.0


def stressed(stock: Stock, stress: Stress | None) -> Stock:
    return change_stock(stock, STRESSES[stress]) if stress else stock


def run_loop(
    stock: Stock, members: Sequence[Member], scenario: Scenario, progress: Progress | None = None
) -> list[Weighted]:
    """Each member plays the true stock, under the conditions that `stock` sets."""
    cases = []
    for number, member in enumerate(members):
        settings = member.fit.stock.risk
        settings = settings.model_copy(update={"overshoot": max(settings.overshoot, stock.risk.overshoot)})
        setup = Setup(stock, member.lead, stock.evaluation.recruitment_shift)
        (runs,) = simulate(
            member.fit, member.draws, [scenario], settings, step_of(progress, number, len(members)), setup
        )
        cases.append(Weighted(member.name, member.weight, runs))
    return cases


@dataclass(frozen=True)
class Tuning:
    """The value of a rule's `key` at which its share of green years just reaches `probability`."""

    rule: str
    key: str
    probability: float
    value: float | None
    """`None` if no value reaches it."""
    pgk: float
    """At that value; with none, the best that was found."""
    unlimited: bool
    """Whether every value reaches it, so that the target does not tune the rule. `value` is then the largest tried."""

    @property
    def outcome(self) -> str:
        gaps = {"rule": self.rule, "key": _KEY_WORDS[self.key], "target": f"{100 * self.probability:g}%"}
        if self.value is None:
            return _UNREACHED.format(**gaps, pgk=f"{self.pgk:.0%}")
        if self.unlimited:
            return _UNLIMITED.format(**gaps, value=f"{self.value:g}")
        return _TUNED.format(**gaps, value=f"{self.value:g}", pgk=f"{self.pgk:.1%}")


def tune(
    stock: Stock, members: Sequence[Member], name: str, scenario: Scenario, progress: Progress | None = None
) -> Tuning:
    """Find a value that meets the target beside one that misses it, then narrow the gap by interpolation.

    Every trial meets the same random draws. The search does not start from the rule's present value, so that
    tuning a tuned rule gives the same answer.
    """
    rule, target = scenario.rule, stock.evaluation.objectives.pgk
    assert rule is not None
    trials: dict[float, float] = {}

    def passes(value: float) -> bool:
        if value not in trials:
            changed = replace(scenario, rule=rule.model_copy(update={rule.tuning_key: value}))
            step = step_of(progress, min(len(trials), USUAL_TUNING_TRIALS - 1), USUAL_TUNING_TRIALS)
            trials[value] = green_share(run_loop(stock, members, changed, step))
        return trials[value] >= target - 1e-12

    if rule.kind == "index-slope":  # whose gain may help or harm
        bracket = _first_crossing(_SLOPE_GAINS, passes)
    else:
        lowest = rule.lowest_f if rule.kind == "hockey-stick" and rule.of == "msy" else 0.0
        bracket = _bracket_by_doubling(lowest, passes)
    if bracket is None:
        passing_values = [value for value in trials if passes(value)]
        value = max(passing_values, default=None)
        pgk = max(trials.values()) if value is None else trials[value]
        return Tuning(name, rule.tuning_key, target, value, pgk, unlimited=value is not None)

    passing, failing = bracket
    for attempt in range(_MOST_NARROWINGS):
        if trials[passing] - target <= _CLOSE_ENOUGH:
            break
        share = (trials[passing] - target - _CLOSE_ENOUGH / 2) / (trials[passing] - trials[failing])
        for step in (0.5,) if attempt % 4 == 3 else (min(max(share, 0.05), 0.95), 0.5):
            guess = rounded(passing + step * (failing - passing), _DIGITS)
            if guess not in (passing, failing):
                break
        else:
            break
        passing, failing = (guess, failing) if passes(guess) else (passing, guess)
    return Tuning(name, rule.tuning_key, target, passing, trials[passing], unlimited=False)


def _first_crossing(values: Sequence[float], passes: Callable[[float], bool]) -> tuple[float, float] | None:
    """The first two neighbours of which one passes and the other fails, in that order."""
    for earlier, later in pairwise(values):
        if passes(earlier) != passes(later):
            return (earlier, later) if passes(earlier) else (later, earlier)
    return None


def _bracket_by_doubling(lowest: float, passes: Callable[[float], bool]) -> tuple[float, float] | None:
    """Up from 1 if that passes, and otherwise down to `lowest`."""
    start = max(1.0, lowest)
    if passes(start):
        return _first_crossing(
            [value for power in range(5) if (value := start * 2**power) <= _LARGEST], passes
        )
    halves = [value for power in range(7) if (value := rounded(start / 2**power, _DIGITS)) > lowest]
    return _first_crossing([*halves, lowest], passes)
