"""Every scenario in a closed loop, and the tuning of a rule."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from assessment import limits
from assessment.analysis.closed_loop.performance import Performance, Weighted, misjudging_flags, performance
from assessment.analysis.closed_loop.trials import USUAL_TUNING_TRIALS, Tuning, run_loop, stressed, tune
from assessment.analysis.risk import check_method, check_refits, refit_flags, rule_flags
from assessment.analysis.robustness import Member, given_weights
from assessment.analysis.scenarios import Scenario, check_scenarios, scenarios_of
from assessment.analysis.simulation import simulation_count
from assessment.analysis.study import costs
from assessment.analysis.study.advising import scenario_inputs
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import Definition, as_json, from_json
from assessment.analysis.study.weighted import OverASet
from assessment.compiled import Progress, part_of, step_of
from assessment.errors import InputError, Problem, suggest
from assessment.hashing import digest
from assessment.models import Flag
from assessment.stock import Stock, dotted
from assessment.stock.evaluation import Stress

_FITTING = 0.1
"""The share of a progress bar that the cases' fits get."""
_SECONDS_TO_SUMMARISE = 1.5e-7
"""For each simulated year."""


class Trial(NamedTuple):
    """A scenario, under a stress test or under none."""

    scenario: str
    stress: Stress | None = None


@dataclass(frozen=True)
class Evaluated:
    """By scenario. While it is being computed, it holds those that are ready."""

    performances: dict[str, Performance]
    stress_tests: dict[Stress, dict[str, Performance]]

    @property
    def doubts(self) -> list[str]:
        return next((performance.doubts for performance in self.performances.values()), [])

    def worst_stress(self, rule: str) -> Stress | None:
        """The test that leaves the rule the fewest green years; of equals, that with the most risk."""
        tests = {
            stress: by_rule[rule].overall.values
            for stress, by_rule in self.stress_tests.items()
            if rule in by_rule
        }
        return min(tests, key=lambda stress: (tests[stress]["pgk"], -tests[stress]["p_limit"]), default=None)


def loop_scenarios(stock: Stock) -> dict[str, Scenario]:
    """The rules, then the trajectories."""
    scenarios = scenarios_of(stock, stock.evaluation.years)
    return {name: scenarios[name] for name in stock.rules} | scenarios


def simulation_total(study: Study) -> int:
    """Of one scenario, over all the cases that play the true stock. Each is taken to have as many as the base."""
    stock = study.stock
    cases = len(given_weights(stock)) if stock.advice.weighted else 1
    return cases * simulation_count(study.model, stock.risk)


def check_loop(study: Study) -> None:
    """Refuse at once what cannot be run, or is past a cap."""
    stock = study.stock
    check_method(stock)
    check_scenarios(study.model)
    simulations = simulation_total(study)
    limits.PROJECTION_YEARS.check(stock.evaluation.years, "evaluation.years")
    fix = "Ask for fewer draws, years or weighted cases."
    limits.SIMULATED_YEARS.check(simulations * stock.evaluation.years, "evaluation.years", fix)
    check_refits(loop_scenarios(stock), simulations)


def _loop_inputs(stock: Stock, scenario: Scenario) -> list[Any]:
    shift = stock.evaluation.recruitment_shift
    return [scenario_inputs(stock, scenario), shift and shift.model_dump(), stock.risk.overshoot]


def _loop_seconds(study: Study, scenario: Scenario) -> float:
    simulated_years = scenario.years * simulation_count(study.model, study.stock.risk)
    return costs.projecting(study, [scenario]) + _SECONDS_TO_SUMMARISE * simulated_years


def _checked(study: Study, members: list[Member]) -> list[Member]:
    for member in members:
        check_scenarios(member.fit.model, study.stock)
    return members


@dataclass(frozen=True)
class _TrialKeys(Definition[dict[Trial, str]]):
    """Each trial has a cache key of its own, so that a change to one rule runs only that rule again."""

    def compute(self, study: Study, progress: Progress | None) -> dict[Trial, str]:
        check_loop(study)
        stock = study.stock
        shared = [EVALUATION.set_inputs(study), stock.evaluation.limit, stock.evaluation.spans]
        scenarios = loop_scenarios(stock)
        keys = {}
        for stress in (None, *dict.fromkeys(stock.evaluation.stress)):
            conditions = stressed(stock, stress)
            for name in stock.rules if stress else scenarios:
                keys[Trial(name, stress)] = digest(
                    ["loop", shared, _loop_inputs(conditions, scenarios[name])]
                )
        return keys


_TRIAL_KEYS = _TrialKeys()


@dataclass(frozen=True)
class EvaluationDefinition(OverASet[Evaluated]):
    name = "evaluation"
    label = "Testing the rules"
    remedy = "Ask for fewer draws, years, rules or stress tests."

    def inputs(self, study: Study) -> Any:
        return [[*trial, key] for trial, key in study.get(_TRIAL_KEYS).items()]

    def missing(self, study: Study) -> list[Trial]:
        return [trial for trial, key in study.get(_TRIAL_KEYS).items() if not study.cache.has(key)]

    def work_for_a_case(self, study: Study) -> float:
        scenarios = loop_scenarios(study.stock)
        return sum(_loop_seconds(study, scenarios[trial.scenario]) for trial in self.missing(study))

    def so_far(self, study: Study) -> Evaluated:
        evaluated = Evaluated({}, {})
        for (name, stress), key in study.get(_TRIAL_KEYS).items():
            if arrays := study.cache.read(key):
                by_name = evaluated.stress_tests.setdefault(stress, {}) if stress else evaluated.performances
                by_name[name] = from_json(arrays, Performance)
        return evaluated

    def load(self, study: Study) -> Evaluated | None:
        if self.missing(study):
            return None
        evaluated = self.so_far(study)  # which drops any that is damaged
        count = len(evaluated.performances) + sum(map(len, evaluated.stress_tests.values()))
        return evaluated if count == len(study.get(_TRIAL_KEYS)) else None

    def compute(self, study: Study, progress: Progress | None) -> Evaluated:
        keys = study.get(_TRIAL_KEYS)
        members = _checked(study, self.members(study, part_of(progress, 0, _FITTING)))
        doubts = [doubt for member in members for doubt in member.doubts]
        missing = self.missing(study)
        for number, trial in enumerate(missing):
            if not study.cache.has(keys[trial]):  # two trials can be the same
                cases = self.simulations(
                    study, trial, step_of(part_of(progress, _FITTING, 1), number, len(missing))
                )
                study.cache.write(
                    keys[trial], as_json(performance(cases, study.stock.evaluation, doubts), Performance)
                )
        return self.so_far(study)

    def simulations(self, study: Study, trial: Trial, progress: Progress | None = None) -> list[Weighted]:
        """They are too large to keep, and the same each time."""
        scenario = loop_scenarios(study.stock)[trial.scenario]
        return run_loop(stressed(study.stock, trial.stress), self.members(study), scenario, progress)

    def save(self, study: Study, value: Evaluated) -> None:
        """Each trial was saved as it ended."""

    def is_cached(self, study: Study) -> bool:
        return not self.missing(study)

    def flags(self, study: Study, value: Evaluated) -> Iterable[Flag]:
        failures = {
            name: performance.overall.values["failed_fits"]
            for name, performance in value.performances.items()
        }
        return [
            *super().flags(study, value),
            *misjudging_flags(value.performances),
            *refit_flags(failures),
            *rule_flags(study.stock),
        ]


EVALUATION = EvaluationDefinition()


@dataclass(frozen=True)
class TuningDefinition(OverASet[Tuning]):
    """To the objective `evaluation.objectives.pgk`."""

    name = "tuning"
    label = "Tuning the rule"
    remedy = "Ask for fewer draws or years."
    kind = Tuning
    rule: str

    def _scenario(self, study: Study) -> Scenario:
        if self.rule not in study.stock.rules:
            what = "There is no such rule to tune."
            raise InputError(Problem(dotted("rules", self.rule), what, suggest(self.rule, study.stock.rules)))
        check_loop(study)
        return loop_scenarios(study.stock)[self.rule]

    def inputs(self, study: Study) -> Any:
        scenario = self._scenario(study)
        assert scenario.rule is not None
        untuned = replace(scenario, rule=scenario.rule.model_copy(update={scenario.rule.tuning_key: 0.0}))
        target = study.stock.evaluation.objectives.pgk
        return [self.set_inputs(study), self.rule, _loop_inputs(study.stock, untuned), target]

    def work_for_a_case(self, study: Study) -> float:
        return USUAL_TUNING_TRIALS * _loop_seconds(study, self._scenario(study))

    def compute(self, study: Study, progress: Progress | None) -> Tuning:
        members = _checked(study, self.members(study, part_of(progress, 0, _FITTING)))
        return tune(study.stock, members, self.rule, self._scenario(study), part_of(progress, _FITTING, 1))

    def flags(self, study: Study, value: Tuning) -> Iterable[Flag]:
        """Those of the evaluation go with a tuned rule."""
        return ()
