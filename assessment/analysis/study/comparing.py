"""The study's stock against an older one: each one's standing, and the bridge between them."""

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import lru_cache, partial
from typing import Any, NamedTuple, Self

from assessment import limits
from assessment.analysis.cases import BASE
from assessment.analysis.comparing.comparison import Comparison, Step
from assessment.analysis.comparing.differences import Differences, differences_between
from assessment.analysis.comparing.facts import Difference
from assessment.analysis.comparing.route import MOST_STEPS, route
from assessment.analysis.comparing.standing import Standing, reason_of, standing_of
from assessment.analysis.comparing.units import unit_factor
from assessment.analysis.sensitivity import attempt
from assessment.analysis.study import costs
from assessment.analysis.study.advising import FAILED_CHECKS, starting_points
from assessment.analysis.study.core import Study
from assessment.analysis.study.definition import SLOW, Cached, Definition, Need
from assessment.analysis.study.equilibria import CURVE
from assessment.analysis.study.fitting import DRAWS, FIT
from assessment.analysis.study.weighted import FINDING
from assessment.compiled import Progress, part_of, step_of
from assessment.errors import InputError
from assessment.hashing import digest
from assessment.models import Flag
from assessment.stock import Stock, build_stock
from assessment.stock.memo import serialised, whole_stock

_ONLY_A_CURVE = "This model gives MSY, but no status and no TAC."
_NO_PROJECTION = "The model gives no finite projection under these settings."
_LAYOUT = Difference(
    "layout",
    "sampling",
    "Order of the entries",
    "The same entries in another order meet other random numbers.",
)


class Reach(IntEnum):
    """How much can be asked of a stock."""

    NOTHING = 0
    MSY = 1
    STATUS = 2
    ADVICE = 3


class Scope(NamedTuple):
    reach: Reach
    key: str
    """Of the furthest result that the stock gives."""
    shortfall: str = ""
    """Why it gives no more."""


@dataclass(frozen=True)
class ScopeDefinition(Definition[Scope]):
    """What a stock can give, found without fitting a dynamic model."""

    def compute(self, study: Study, progress: Progress | None) -> Scope:
        try:
            if study.family.curve_method:
                study.get(CURVE)
                return Scope(Reach.MSY, study.key(FIT), _ONLY_A_CURVE)
            _ = study.model
        except InputError as error:
            return Scope(Reach.NOTHING, "", f"It cannot be fitted. {reason_of(error.problems, study.stock)}")
        try:
            return Scope(Reach.ADVICE, study.key(FINDING))
        except InputError as error:
            return Scope(
                Reach.STATUS, study.key(FIT), f"It gives no TAC. {reason_of(error.problems, study.stock)}"
            )


SCOPE = ScopeDefinition()


@dataclass(frozen=True)
class StandingDefinition(Cached[Standing]):
    """Status, MSY and the advised TAC. A failure is its result, so that one step does not stop a bridge."""

    name = "standing"
    remedy = costs.FEWER_DRAWS
    label = "Finding the status and the TAC"
    kind = Standing

    def inputs(self, study: Study) -> Any:
        return list(study.get(SCOPE))

    def work(self, study: Study) -> float:
        reach = study.get(SCOPE).reach
        if reach < Reach.STATUS:
            return 0.0
        return costs.outstanding(study, [FINDING, FIT] if reach == Reach.ADVICE else [FIT])

    def seconds(self, study: Study) -> float:
        return SLOW if study.get(SCOPE).reach >= Reach.STATUS else 0.0

    def compute(self, study: Study, progress: Progress | None) -> Standing:
        reach, _, shortfall = study.get(SCOPE)
        if reach == Reach.NOTHING:
            return Standing(failure=shortfall)
        if reach == Reach.MSY:
            curve = study.get(CURVE)
            doubts = [flag.text for flag in curve.flags if flag.severe]
            return Standing({"msy": float(curve.msy)}, doubts=doubts, failure=shortfall)
        outcome = attempt(partial(study.get, FIT, part_of(progress, 0.0, 0.3)))
        if not outcome.fit:
            reason = reason_of(outcome.problems, study.stock) or outcome.failure
            return Standing(failure=f"The fit failed. {reason}")
        finding = None
        try:
            if reach == Reach.ADVICE:
                finding = study.get(FINDING, part_of(progress, 0.3, 1.0))
        except InputError as error:
            shortfall = f"It gives no TAC. {reason_of(error.problems, study.stock)}"
        except (ArithmeticError, ValueError):
            shortfall = f"It gives no TAC. {_NO_PROJECTION}"
        doubts = [flag.text for flag in outcome.fit.flags if flag.severe]
        doubts += [doubt.removeprefix(f"{BASE}: ") for doubt in (finding.doubts if finding else ())]
        posterior = study.get(DRAWS) if study.family.reports_medians else None
        standing = standing_of(outcome.fit, posterior, finding)
        return replace(standing, doubts=list(dict.fromkeys(doubts)), failure=shortfall)


STANDING = StandingDefinition()


@dataclass(frozen=True)
class OldStudy(Definition[Study]):
    """The study of the stock that is compared against, which is given as JSON so that a job can carry it."""

    old: str

    def compute(self, study: Study, progress: Progress | None) -> Study:
        return study.of(_stock_from(self.old))


@lru_cache(maxsize=8)
def _stock_from(text: str) -> Stock:
    """A page asks at every poll."""
    with limits.tolerating(limits.CEILINGS):  # it was checked when it was read
        return build_stock(json.loads(text))


@dataclass(frozen=True)
class DifferencesDefinition(Definition[Differences]):
    old: str

    def compute(self, study: Study, progress: Progress | None) -> Differences:
        return differences_between(study.get(OldStudy(self.old)).stock, study.stock)


@dataclass(frozen=True)
class BridgeDefinition(Cached[list[Step]]):
    """Each step's standing has its own key, so a change late in the bridge leaves the earlier steps as they were."""

    name = "bridge"
    remedy = "Compare stocks that differ in less, or ask for fewer draws."
    label = "Applying the changes one at a time"
    kind = list[Step]
    old: str = ""
    most_steps: int = MOST_STEPS

    def inputs(self, study: Study) -> Any:
        return [digest(self.old), whole_stock(study.stock), self.most_steps]

    def needs(self, study: Study) -> Iterable[Need]:
        return [Need(study.get(OldStudy(self.old)), STANDING), Need(study, STANDING)]

    def work(self, study: Study) -> float:
        """A step between the ends for each kind of change to the fit. There may be more, but seldom fewer."""
        if study.get(SCOPE).reach < Reach.ADVICE or study.get(OldStudy(self.old)).key(FIT) == study.key(FIT):
            return 0.0
        differences = study.get(DifferencesDefinition(self.old)).all
        kinds = {difference.kind for difference in differences} - {"description"}
        a_step = sum(result.work(study) for result in (*starting_points(study), FINDING))
        return max(min(len(kinds), self.most_steps) - 1, 0) * a_step

    def seconds(self, study: Study) -> float:
        differences = study.get(DifferencesDefinition(self.old)).all
        return SLOW if any(difference.kind != "description" for difference in differences) else 0.0

    def compute(self, study: Study, progress: Progress | None) -> list[Step]:
        ends = (study.get(OldStudy(self.old)), study)
        if not all(end.get(STANDING).values for end in ends):
            return []
        least = min(end.get(SCOPE).reach for end in ends)

        def fingerprint(stock: Stock) -> str | None:
            scope = study.of(stock).get(SCOPE)
            return scope.key if scope.reach >= least else None

        stages = route(study.get(DifferencesDefinition(self.old)), fingerprint, self.most_steps)
        if not stages and ends[0].get(STANDING).values != study.get(STANDING).values:
            return [Step([_LAYOUT], "", study.get(STANDING))]
        return [
            Step(differences, joined, study.of(stock).get(STANDING, step_of(progress, number, len(stages))))
            for number, (differences, stock, joined) in enumerate(stages)
        ]


@dataclass(frozen=True)
class ComparisonDefinition(Definition[Comparison]):
    """The study's own stock is the new one."""

    old: str
    most_steps: int = MOST_STEPS

    @classmethod
    def against(cls, old: Stock, most_steps: int = MOST_STEPS) -> Self:
        return cls(serialised(old).text, most_steps)

    @property
    def _bridge(self) -> BridgeDefinition:
        return BridgeDefinition(self.old, self.most_steps)

    def ends(self, study: Study) -> dict[str, Study]:
        return {"Old": study.get(OldStudy(self.old)), "New": study}

    def differences(self, study: Study) -> Differences:
        """Needs no fit."""
        return study.get(DifferencesDefinition(self.old))

    def needs(self, study: Study) -> Iterable[Need]:
        return [*self._bridge.needs(study), Need(study, self._bridge)]

    def compute(self, study: Study, progress: Progress | None) -> Comparison:
        for number, end in enumerate(self.ends(study).values()):
            end.get(STANDING, step_of(part_of(progress, 0.0, 0.3), number, 2))
        return self._with_steps(study, study.get(self._bridge, part_of(progress, 0.3, 1.0)))

    def so_far(self, study: Study) -> Comparison | None:
        """While the bridge is awaited, the two ends without it."""
        if comparison := study.find(self):
            return comparison
        if all(end.find(STANDING) for end in self.ends(study).values()):
            return self._with_steps(study, None)
        return None

    def _with_steps(self, study: Study, steps: list[Step] | None) -> Comparison:
        old = self.ends(study)["Old"]
        in_the_new_unit = old.get(STANDING).times(unit_factor(old.stock.unit, study.stock.unit))
        return Comparison(self.differences(study), in_the_new_unit, study.get(STANDING), steps)

    def warned_by(self, study: Study) -> list[Definition[Any]]:
        return [self]

    def flags(self, study: Study, value: Comparison) -> Iterable[Flag]:
        """Each end's warnings are those of its advice. One that both have is said once."""
        old, new = (end.flags(*results_behind(end)) for end in self.ends(study).values())
        return [
            *(replace(flag, text=f"Old: {flag.text}") for flag in old if flag not in new),
            *(replace(flag, text=f"{'Both' if flag in old else 'New'}: {flag.text}") for flag in new),
            *value.flags(),
        ]


def results_behind(study: Study) -> list[Definition[Any]]:
    """The results that a stock's standing was read from."""
    standing = study.get(STANDING)
    if study.get(SCOPE).reach == Reach.MSY:
        return [CURVE]
    if standing.finding:
        return [FIT, FINDING]
    return [FIT, FAILED_CHECKS] if standing.values else []
