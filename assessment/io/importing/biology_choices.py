"""Which column of a table by age gives each quantity, and in what unit: by its heading, or as the user says."""

from collections.abc import Mapping
from dataclasses import dataclass

from assessment.errors import Problem, suggest
from assessment.io.by_age import headings
from assessment.io.by_age.headings import KILOGRAMS, Quantity
from assessment.io.by_age.layout import Series
from assessment.io.importing.draft import Answer, Choice, Question
from assessment.io.importing.offer import Offer
from assessment.io.raw import cell_text, quoted
from assessment.stock.biology_changes import BY_AGE
from assessment.words import listed

RELATIVE = "relative"
"""The unit of a fecundity that is no weight, such as a count of eggs."""
WHICH_TO_KEEP = {
    "natural_mortality": "The models have one sex: keep one, such as the females' or the mean, and remove the rest.",
    "maturity": "The models have one sex: keep one, usually the females', and remove the rest.",
    "weight": "Keep one, for both sexes in the stock at the start of the year, and remove the rest. "
    "Weights in the catch are worked out from it.",
    "fecundity": "Keep one, and remove the rest.",
}

_NONE, _AS_READ = "none", "auto"
_WHICH_COLUMN = {
    "natural_mortality": "Which column is the natural mortality? The models have one sex.",
    "maturity": "Which column is the share that is mature? It is usually the females'.",
    "weight": "Which column is the weight of a fish? Take the one that is weighed as the catch is, whole or gutted.",
    "fecundity": "Is one of these the spawning output of a fish, to be used in place of maturity times weight?",
}


@dataclass
class Chooser:
    """Puts each decision about one table on its offer, as a question or as a choice that can be changed."""

    offer: Offer
    series: list[Series]
    answers: Mapping[str, str] | None
    """`None` where nobody can be asked, as in a pasted block."""

    def _decided(self, name: str, labels: Mapping[str, str], usual: str, about: str, asks: bool) -> str:
        """The answer, or else the `usual` one. That is empty if the import has to wait for an answer."""
        key, answers = f"{self.offer.key}: {name}", self.answers or {}
        chosen = answers.get(key, usual)
        if chosen not in labels and chosen != usual:
            self.offer.problems.append(
                Problem(key, f"{quoted(chosen)} is not allowed.", suggest(chosen, labels))
            )
            chosen = usual
        if asks:
            options = tuple(Answer(value, label) for value, label in labels.items())
            question = Question("role", key, self.offer.key, about, options, chosen, may_move_the_catch=False)
            self.offer.questions.append(question)
        else:
            self.offer.choices.append(
                Choice(key, self.offer.key, name[0].upper() + name[1:], about, chosen, labels)
            )
        return chosen

    def column(self, quantity: Quantity, candidates: list[Series]) -> Series | None:
        """Fecundity is taken unasked only if its heading says plainly that it is that, and in what unit."""
        noun = BY_AGE[quantity]
        if quantity == "fecundity" and self.answers is None:
            candidates = [series for series in candidates if _is_plainly_fecundity(series.heading)]
        if self.answers is None or len({series.heading for series in candidates}) < len(candidates):
            if len(candidates) > 1:
                what = f"{listed([quoted(series.heading) for series in candidates])} each give the {noun}."
                place = self.offer.raw.place(candidates[0].row)
                self.offer.problems.append(Problem(place, what, WHICH_TO_KEEP[quantity]))
            return candidates[0] if len(candidates) == 1 else None
        usual = candidates[0].heading if len(candidates) == 1 else "" if candidates else _NONE
        asks = len(candidates) > 1
        if quantity == "fecundity" and candidates:
            asks = not _is_plainly_fecundity(usual)
            usual = _NONE if asks else usual
        if asks:
            labels = {series.heading: _with_its_ends(series) for series in candidates}
        else:
            labels = {series.heading: series.heading for series in self.series if series.heading}
        if not asks or quantity == "fecundity":
            labels[_NONE] = "None"
        about = _WHICH_COLUMN[quantity] if asks else "Which column gives it"
        chosen = self._decided(noun, labels, usual, about, asks)
        return next((series for series in (*candidates, *self.series) if series.heading == chosen), None)

    def weight_unit(self, series: Series, has_rivals: bool) -> str:
        """Empty to go by the table's own words. Several columns of weight may well be in several units."""
        units = {unit: unit for unit in KILOGRAMS}
        if self.answers is None:
            return ""
        if has_rivals and not headings.weight_units(series.heading):
            return (
                self._decided(_unit_of(series), units, "", f"In what unit is {quoted(series.heading)}?", True)
                or "kg"
            )
        labels = {_AS_READ: "As it was read"} | units
        chosen = self._decided(_unit_of(series), labels, _AS_READ, "Of one fish", False)
        return "" if chosen == _AS_READ else chosen

    def fecundity_unit(self, series: Series, can_scale: bool) -> str:
        usual = _plain_unit(series.heading)
        labels = {unit: unit for unit in KILOGRAMS}
        if can_scale:
            labels[RELATIVE] = "Eggs, or another measure"
        about = "Of one fish" if usual else f"In what unit is {quoted(series.heading)}, for one fish?"
        return self._decided(_unit_of(series), labels, usual, about, not usual) or "kg"

    def is_of_mature_fish(self) -> bool:
        """Whether fecundity has still to be multiplied by the share that is mature."""
        labels = {"all": "The average fish", "mature": "A mature fish"}
        return self._decided("fecundity is of", labels, "all", "Whether maturity is in it", False) == "mature"

    def share_female(self) -> Series | None:
        """The column by which maturity is to be multiplied, so that only females count as spawners."""
        candidates = {
            series.heading: series for series in self.series if headings.is_share_female(series.heading)
        }
        if not candidates or self.answers is None:
            return None
        labels = {_NONE: "Both sexes"} | {
            name: f"Females: maturity times {quoted(name)}" for name in candidates
        }
        return candidates.get(
            self._decided("spawners", labels, _NONE, "Which mature fish count as spawners?", True)
        )


def _plain_unit(heading: str) -> str:
    """Empty unless the heading names just one unit of weight."""
    named = headings.weight_units(heading)
    return named[0] if len(named) == 1 and not headings.has_multiplier(heading) else ""


def _is_plainly_fecundity(heading: str) -> bool:
    return headings.is_fecundity(heading) and bool(_plain_unit(heading))


def _unit_of(series: Series) -> str:
    """The answer goes by the heading, so that it does not carry over to another column."""
    return f"unit of {series.heading}"


def _with_its_ends(series: Series) -> str:
    youngest, *_, oldest = sorted(series.entries * 2, key=lambda entry: entry.age)
    return (
        f"{series.heading} ({cell_text(youngest.value) or 'blank'} to {cell_text(oldest.value) or 'blank'})"
    )
