"""Natural mortality, maturity, weight and fecundity from a table by age."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import PurePosixPath
from typing import Any, get_args

from assessment import limits
from assessment.errors import InputError, Problem
from assessment.io.by_age import headings
from assessment.io.by_age.headings import Quantity
from assessment.io.by_age.layout import AgeTable, Series, find_age_table
from assessment.io.by_age.values import SeriesReader, tidy
from assessment.io.importing.biology_choices import RELATIVE, WHICH_TO_KEEP, Chooser
from assessment.io.importing.offer import Offer
from assessment.io.numbers import DecimalMark, is_missing
from assessment.io.raw import RawTable, quoted
from assessment.stock.biology_changes import BY_AGE, BiologyChanges, biology_changes
from assessment.words import listed

__all__ = ["biology_changes", "is_by_age", "joined_biology", "read_biology"]


def is_by_age(raw: RawTable) -> bool:
    """Whether a table has a row for each age, or ages across the top, and no years."""
    return find_age_table(raw) is not None


def read_biology(
    raw: RawTable, decimal: DecimalMark | None = None, answers: Mapping[str, str] | None = None
) -> Offer:
    """An offer with no series, whose `settings` are keys under `biology`, with a value for every age.

    They are empty if the table has problems or open questions, or holds none of the quantities. Without
    `answers`, even empty ones, nothing is asked, and two columns for one quantity are a problem.
    """
    if not (table := find_age_table(raw)):
        fix = "Give a column headed 'age', and one each for M, maturity and weight."
        raise InputError(Problem(raw.place(), "No table by age was found.", fix))
    offer = Offer(raw, notes=[*raw.notes, *table.notes], key=raw.place())
    title = raw.sheet or PurePosixPath(raw.file).stem
    filled = [series for series in table.series if not all(is_missing(e.value) for e in series.entries)]
    candidates = _candidates(table, filled, title, offer)
    chooser = Chooser(offer, filled, answers)
    columns = {
        quantity: series
        for quantity in get_args(Quantity)
        if (series := chooser.column(quantity, candidates.get(quantity, [])))
    }
    if not columns and not offer.problems and all(question.chosen for question in offer.questions):
        offer.problems += table.problems if raw.delimiter == " " else []
        offer.notes = [
            f"{raw.place()}: Left out. It is by age, but has no natural mortality, maturity or weight."
        ]
        return offer
    offer.problems += table.problems or _age_problems(table)
    if table.problems:
        return offer
    females = chooser.share_female() if "maturity" in columns else None
    _note_the_rest(table, [*columns.values(), females], offer)
    reader = SeriesReader(table, decimal, offer.notes, offer.problems)
    values = {}
    for quantity, series in columns.items():
        if quantity != "fecundity":
            unit = (
                chooser.weight_unit(series, len(candidates.get("weight", ())) > 1)
                if quantity == "weight"
                else ""
            )
            values[quantity] = reader.read(
                series, quantity, title if headings.is_plain(series.heading) else "", unit
            )
    if females:
        values["maturity"] = _products(values["maturity"], reader.share_female(females))
        offer.keep(f"Maturity was multiplied by {quoted(females.heading)}, so the spawners are females only.")
    if "fecundity" in columns:
        values["fecundity"] = _fecundity(columns["fecundity"], values, reader, chooser)
    if offer.problems or not all(question.chosen for question in offer.questions):
        offer.notes, offer.kept = [], []
        return offer
    first, last = min(label for label, _ in table.ages), max(label for label, _ in table.ages)
    offer.settings = {"biology.ages": [first.age, last.age]}
    offer.settings |= {f"biology.{quantity}": numbers for quantity, numbers in values.items()}
    if last.plus:
        offer.settings["biology.plus_group"] = True
    sources = [f"{BY_AGE[quantity]} from {quoted(series.heading)}" for quantity, series in columns.items()]
    oldest = f"{last.age}+" if last.plus else last.age
    offer.notes.insert(0, f"{raw.place()}: Took {listed(sources)}, for ages {first.age} to {oldest}.")
    return offer


def _products(first: list[float], second: list[float]) -> list[float]:
    """Empty if either could not be read."""
    return [tidy(a * b) for a, b in zip(first, second, strict=False)]


def _fecundity(
    series: Series, others: Mapping[str, list[float]], reader: SeriesReader, chooser: Chooser
) -> list[float]:
    """The spawning output of the average fish of each age, in kg."""
    offer = chooser.offer
    unit = chooser.fecundity_unit(series, can_scale={"maturity", "weight"} <= set(others))
    output = reader.read(series, "fecundity", unit="" if unit == RELATIVE else unit)
    if "maturity" in others and chooser.is_of_mature_fish():
        output = _products(output, others["maturity"])
        offer.note(f"{quoted(series.heading)} was multiplied by the share that is mature.")
    else:
        offer.note(
            f"{quoted(series.heading)} is taken as that of the average fish, with maturity already in it."
        )
    if unit == RELATIVE and any(output):
        heaviest = max(_products(others["maturity"], others["weight"]), default=0.0)
        output = [tidy(number * heaviest / max(output)) for number in output]
        offer.keep(
            f"{quoted(series.heading)} is no weight, so it was scaled to peak at {heaviest:g} kg, as maturity times "
            "weight does. That sets the scale of the spawning biomass, but not the status."
        )
    return output


def _note_the_rest(table: AgeTable, used: list[Series | None], offer: Offer) -> None:
    if left_out := [series for series in table.series if series not in used]:
        names = [quoted(series.heading) if series.heading else "one with no heading" for series in left_out]
        offer.note(
            f"Left out {listed(names[:12])}{' and more' if len(names) > 12 else ''}. Only natural mortality, "
            "maturity, and the weight and fecundity of one fish are read by age."
        )


def _candidates(
    table: AgeTable, filled: list[Series], title: str, offer: Offer
) -> dict[Quantity, list[Series]]:
    """The series that could be each quantity."""
    named = [headings.quantity_named(series.heading) for series in filled]
    letters = {series.heading.upper() for series in filled}
    by_title = headings.quantity_named(title)
    # In a table of one quantity, M and F are more likely the sexes than the two mortalities.
    just_sexes = letters == {"M", "F"}
    if by_title and (just_sexes or not any(named)):
        named = [by_title if headings.is_plain(series.heading) else None for series in filled]
    elif just_sexes:
        what = "'M' and 'F' could be males and females, or natural and fishing mortality."
        fix = "Head each in full, such as 'Natural mortality' or 'Female maturity'."
        offer.problems.append(Problem(table.raw.place(filled[0].row), what, fix))
    candidates: dict[Quantity, list[Series]] = {}
    for series, quantity in zip(filled, named, strict=True):
        if quantity and not (quantity == "weight" and headings.weight_units(series.heading) == ["t"]):
            candidates.setdefault(quantity, []).append(series)
    return candidates


def _age_problems(table: AgeTable) -> list[Problem]:
    raw = table.raw
    if headings.is_not_yearly(table.age_heading):
        return [Problem(raw.place(), "The ages are not in years.", "Give the values for each year of age.")]
    ages = sorted(table.ages, key=lambda pair: pair[0].age)
    problems = limits.AGES.problems(len({label.age for label, _ in ages}), raw.place())
    repeats = []
    for (younger, younger_row), (older, row) in pairwise(ages):
        place = raw.place(row)
        if older.age == younger.age:
            fix = "Give each age once. The models have one sex and one area: keep one, or their mean."
            repeats.append(Problem(place, f"Age {older.age} comes a second time.", fix))
        elif younger.plus:
            what = f"{younger.age}+ gathers all older fish, but age {older.age} follows it."
            problems.append(Problem(raw.place(younger_row), what, "Put the + on the last age only."))
        elif older.age > younger.age + 1:
            what = f"Ages {younger.age + 1} to {older.age - 1} are missing before age {older.age}."
            if older.age == younger.age + 2:
                what = f"Age {younger.age + 1} is missing before age {older.age}."
            problems.append(Problem(place, what, "Give every age from the first to the last."))
    return repeats[:1] + problems


def joined_biology(offers: Sequence[Offer]) -> BiologyChanges:
    """The settings of several tables by age as one, as when M and maturity come in files of their own."""
    given = [offer for offer in offers if "biology.ages" in offer.settings]
    if not given:
        return BiologyChanges({}, [], [])
    longest = max(given, key=lambda offer: offer.settings["biology.ages"][1])
    first, last = longest.settings["biology.ages"]
    settings: dict[str, Any] = {}
    sources: dict[str, str] = {}
    notes, problems = [], []
    for offer in given:
        place = offer.raw.place()
        own_first, own_last = offer.settings["biology.ages"]
        if own_first != first or (
            own_last < last and {"biology.weight", "biology.fecundity"} & set(offer.settings)
        ):
            what = f"Its ages are {own_first} to {own_last}, but those of {longest.raw.place()} are {first} to {last}."
            problems.append(Problem(place, what, "Give both tables the same ages."))
        elif own_last < last:
            notes.append(f"{place}: The values at age {own_last} hold up to age {last}.")
        for quantity, noun in BY_AGE.items():
            if (values := offer.settings.get(key := f"biology.{quantity}")) is None:
                continue
            values = values + values[-1:] * (last - own_last)
            if settings.setdefault(key, values) != values:
                what = f"It gives the {noun}, and so does {sources[key]}."
                problems.append(Problem(place, what, WHICH_TO_KEEP[quantity]))
            sources.setdefault(key, place)
    settings["biology.ages"] = [first, last]
    if any(o.settings.get("biology.plus_group") and o.settings["biology.ages"][1] == last for o in given):
        settings["biology.plus_group"] = True
    return BiologyChanges({} if problems else settings, notes, problems)
