"""The role of every column: as the user says, or else on the evidence, with a question where that leaves a doubt."""

from typing import cast

from assessment.errors import Problem, suggest
from assessment.io.columns import Column
from assessment.io.importing.candidates import Candidate, candidates_of
from assessment.io.importing.catches import screen_catches
from assessment.io.importing.draft import Choice, Options
from assessment.io.importing.guessing import guess_uses, tell_guesses
from assessment.io.importing.indices import screen_indices
from assessment.io.importing.offer import Offer
from assessment.io.importing.weighing import weigh_catches
from assessment.io.names import fold
from assessment.io.vocabulary import USES, Use


def extent(columns: list[Column]) -> str:
    years = sorted({entry.key for column in columns for entry in column.filled})
    if len(years) == 1:
        return str(years[0])
    return f"{len(years)} years, {years[0]} to {years[-1]}" if years else "empty"


def decide_roles(offers: list[Offer], options: Options) -> tuple[list[Choice], str | None, list[Problem]]:
    """Set the offers' uses. Returns them as choices, with the unit of catch if the files name one."""
    candidates = candidates_of(offers, options.decimal)
    problems = [problem for candidate in candidates if (problem := _apply_choice(candidate, options))]
    guess_uses(candidates, options.onto)
    screen_catches(candidates)
    screen_indices(candidates)
    tell_guesses(candidates)
    unit, unweighed = weigh_catches(candidates, options)
    choices = []
    for offer in offers:
        table = offer.key or offer.raw.place()
        choices += offer.choices
        if offer.headings:
            headings = {str(at): name or f"Column {at + 1}" for at, name in enumerate(offer.headings)}
            choices.append(Choice(f"{table}: year column", table, "", "", str(offer.year_column), headings))
        choices += (
            Choice(
                candidate.key,
                table,
                candidate.name,
                extent([candidate.column]),
                candidate.use or "ignore",
                cast(dict[str, str], USES),
            )
            for candidate in candidates
            if candidate.offer is offer
        )
    return choices, unit, problems + unweighed


def _apply_choice(candidate: Candidate, options: Options) -> Problem | None:
    by_name = {fold(key): value for key, value in options.choices.items()}
    names = [fold(candidate.name), *([fold(candidate.column.heading)] if candidate.column.labels else [])]
    chosen = options.choices.get(
        candidate.key, next((by_name[name] for name in names if name in by_name), None)
    )
    if chosen is None and candidate.use == "numbers":  # its fleet may also have an index of the same name
        chosen = by_name.get(fold(candidate.column.name))
    if chosen is None and set(names) & set(map(fold, options.mean_weights)):
        chosen = "numbers"
    if chosen is None:
        return None
    if chosen not in USES:
        return Problem(candidate.key, f"'{chosen}' is not a role.", suggest(chosen, USES))
    if chosen == "ignore" and candidate.column.filled:
        if candidate.use == "numbers" or (candidate.heading.fish_counted and candidate.heading.names_a_fleet):
            candidate.offer.keep(
                f"Left out the catch of {candidate.shown}, which is in numbers. The total is too low without it."
            )
        else:
            candidate.offer.keep(f"Left out {candidate.shown}, by choice.")
    elif chosen == "catch" and candidate.use == "numbers":
        candidate.offer.keep(
            f"The catch of {candidate.shown} is in numbers, and was taken as weight by choice."
        )
    candidate.use, candidate.settled = cast(Use, chosen), True
    return None
