"""Two analyses side by side, with the bridge between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from assessment.analysis.comparing.differences import Differences
from assessment.analysis.comparing.facts import Difference
from assessment.analysis.comparing.route import Joined
from assessment.analysis.comparing.standing import QUANTITIES, Move, Standing, move
from assessment.analysis.comparing.wording import few
from assessment.models import Flag
from assessment.stock import Stock

_BY_CHANCE = ("sampling", "unit")
_WHY_JOINED: dict[Joined, str] = {
    "needed": "These changes cannot stand alone, so they are made together.",
    "calendar": "Agreed TACs count from the year after the last catch, so the two change together.",
    "alike": "The bridge would have too many steps, so these changes of one kind are made together.",
    "cap": "The bridge has reached its most steps, so these are made together: {titles}.",
    "unrelated": "The stocks are unrelated, so all changes are made together.",
}


@dataclass(frozen=True)
class Step:
    """Some differences, and what the stock gives once they and all earlier ones are made."""

    differences: list[Difference]
    joined: Joined
    standing: Standing

    @property
    def title(self) -> str:
        if self.joined == "cap":
            return f"The other {len(self.differences)} changes"
        if self.joined == "unrelated":
            return "All changes"
        return few(difference.title for difference in self.differences)

    @property
    def by_chance(self) -> bool:
        return all(difference.kind in _BY_CHANCE for difference in self.differences)


@dataclass(frozen=True)
class Span:
    """A step with what it moved."""

    step: Step
    before: Standing
    """The last earlier standing that has numbers."""
    moves: dict[str, Move]
    after_a_failure: bool
    """Whether its moves include those of a step that could not be fitted."""

    @property
    def notes(self) -> list[str]:
        """What must be known to read its numbers."""
        step, before, after = self.step, self.before, self.step.standing
        notes = []
        if after.failure and after.failure != before.failure:
            notes.append(after.failure)
        if after.doubts:
            notes.append(f"Unfit for advice. {' '.join(after.doubts)}")
        elif before.doubts and after.values:
            notes.append("It starts from a fit that is unfit for advice, so its change means little.")
        if self.after_a_failure and after.values:
            notes.append("Its change includes that of the failed step before it.")
        if step.joined:
            notes.append(_WHY_JOINED[step.joined].format(titles="; ".join(d.title for d in step.differences)))
        if before.years and after.years and before.last_year != after.last_year:
            notes.append(f"The status is now that of {after.last_year}, not {before.last_year}.")
        if before.finding and after.finding and before.finding.year != after.finding.year:
            notes.append(f"The target year moves from {before.finding.year} to {after.finding.year}.")
        return notes


@dataclass(frozen=True)
class Comparison:
    """Every amount is in the new stock's unit."""

    differences: Differences
    old: Standing
    new: Standing
    steps: list[Step] | None
    """`None` while the bridge is still to come; empty if nothing matters, or if an end cannot be fitted."""

    @property
    def unit(self) -> str:
        return self.differences.new.unit

    @property
    def ends(self) -> dict[str, tuple[Stock, Standing]]:
        return {"Old": (self.differences.old, self.old), "New": (self.differences.new, self.new)}

    @property
    def identical(self) -> bool:
        return not self.differences.all and self.old.values == self.new.values

    @property
    def can_bridge(self) -> bool:
        return bool(self.old.values and self.new.values)

    @property
    def common_year(self) -> int | None:
        """The last year that both assess."""
        return max({*self.old.years} & {*self.new.years}, default=None)

    @cached_property
    def moves(self) -> dict[str, Move]:
        """From end to end."""
        if self.steps:
            by_chance = all(step.by_chance for step in self.steps)
        else:
            by_chance = all(
                difference.kind in (*_BY_CHANCE, "description") for difference in self.differences.all
            )
        return {name: move(self.old, self.new, name, by_chance) for name in QUANTITIES}

    @cached_property
    def spans(self) -> list[Span]:
        spans = []
        before, after_a_failure = self.old, False
        for step in self.steps or ():
            by_chance = step.by_chance and not after_a_failure
            moves = {name: move(before, step.standing, name, by_chance) for name in QUANTITIES}
            spans.append(Span(step, before, moves, after_a_failure))
            after_a_failure = not step.standing.values
            if not after_a_failure:
                before = step.standing
        return spans

    def step_of(self, difference: Difference) -> int | None:
        """The number, from 1, of the step that makes a difference."""
        numbered = enumerate(self.steps or (), start=1)
        return next((number for number, step in numbered if difference in step.differences), None)

    def largest(self, name: str) -> Span | None:
        """The step that moved a quantity most, beyond noise. `None` unless every step has a sound value of it."""
        moves = [span.moves[name] for span in self.spans]
        if any(move.effect == "unknown" or move.doubtful for move in moves):
            return None
        return next(iter(self._by_size(name)), None)

    def rival_of(self, span: Span, name: str) -> Span | None:
        """The next largest step, if noise could make it the larger."""
        move = span.moves[name]
        for other in self._by_size(name):
            if other is not span:
                lead = abs(move.change or 0.0) - abs(other.moves[name].change or 0.0)
                return other if lead <= (move.noise or 0.0) else None
        return None

    def _by_size(self, name: str) -> list[Span]:
        moved = [span for span in self.spans if span.moves[name].effect == "moved"]
        return sorted(moved, key=lambda span: -abs(span.moves[name].change or 0.0))

    def flags(self) -> Iterator[Flag]:
        """The reasons for care that arise from comparing. Each end has its own besides."""
        old, new = self.differences.old, self.differences.new
        if not self.differences.related:
            text = "The two share neither their catch record nor an index, so they seem to be of different stocks."
            yield _caution("unrelated", text)
        if self.differences.relabelled:
            text = (
                f"The unit changed from {old.unit} to {new.unit}, but the catches did not. One unit is wrong."
            )
            yield Flag("relabelled", text)
        for name, (stock, standing) in self.ends.items():
            if standing.failure:
                yield Flag("end_failed", f"{name}: {standing.failure}", not standing.values, in_brief=True)
            if stock.simulated:
                yield _caution("simulated", f"{name}: The data are simulated, and describe no real fishery.")
        if old.model_type != new.model_type and self.old.years and self.new.years:
            text = "The models differ, and may measure biomass and fishing differently. Compare the ratios."
            yield _caution("models", text)
        if self.old.finding and self.new.finding:
            if _target(old) != _target(new):
                yield _caution("targets", "The targets differ, so the two TACs answer different questions.")
            elif self.old.finding.year != self.new.finding.year:
                years = f"{self.old.finding.year} in the old analysis and {self.new.finding.year} in the new"
                yield _caution("target_years", f"The target year is {years}.")
        for number, span in enumerate(self.spans[:-1], start=1):
            standing = span.step.standing
            if standing.state != "sound":
                verdict = "failed" if standing.state == "failed" else "is unfit for advice"
                reasons = " ".join(standing.doubts) or standing.failure
                yield _caution(
                    "step", f"Step {number} of the bridge, {span.step.title}, {verdict}. {reasons}"
                )


def _caution(kind: str, text: str) -> Flag:
    return Flag(kind, text, severe=False, in_brief=True)


def _target(stock: Stock) -> tuple[str, float, float | None]:
    advice = stock.advice
    return advice.goal, advice.probability, stock.risk.limit if advice.goal == "limit" else None
