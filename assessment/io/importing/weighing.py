"""Every catch in one unit of weight: other units are converted, and numbers take a mean weight."""

import re
from collections import Counter

from assessment.errors import Problem
from assessment.io.importing.candidates import Candidate, listed, with_use
from assessment.io.importing.catches import fish_in_a_unit
from assessment.io.importing.draft import Answer, Options, Question
from assessment.io.names import fold
from assessment.io.vocabulary import unit_named
from assessment.stock.stock import KILOGRAMS

HEAVIEST_FISH = 200_000.0
"""In kg."""


def weigh_catches(candidates: list[Candidate], options: Options) -> tuple[str | None, list[Problem]]:
    """Set each catch's factor. Returns the unit that the files name, if they do."""
    catches = with_use(candidates, "catch", "total")
    units = {
        fleet: unit for fleet in catches if (unit := fleet.heading.unit or unit_named(fleet.offer.title))
    }
    units = units or {fleet: unit for fleet in catches if (unit := _unit_of_its_parts(fleet, candidates))}
    counted = Counter(units.values())
    named = "t" if "t" in counted else max(counted, key=counted.__getitem__, default=None)
    kilograms: dict[str, float] = dict(KILOGRAMS.items())
    unit = options.onto.unit if options.onto else named
    problems = []
    in_doubt = [
        fleet for fleet in catches if fleet not in units or re.search(r"[ _](LB|KT|KG)$", fleet.heading.text)
    ]
    if len(counted) > 1 and in_doubt:
        what = f"The catches are in different units ({', '.join(counted)}), and that of {listed(in_doubt)} is in doubt."
        problems.append(
            Problem(in_doubt[0].offer.raw.place(), what, "End each heading with its unit, as in (t).")
        )
    for fleet in catches if unit else ():
        if (stated := units.get(fleet, named or unit)) != unit:
            fleet.offer.factors[fleet.at] = kilograms[stated or "t"] / kilograms[unit or "t"]
            fleet.offer.keep(f"Converted {fleet.shown} from {stated} to {unit}.")
    label = unit or str(options.changes.get("unit", "t"))
    return named, problems + _weigh_numbers(candidates, options, kilograms.get(label, 1e3))


def _unit_of_its_parts(fleet: Candidate, candidates: list[Candidate]) -> str | None:
    """A total often has no unit in its heading, where the fleets that it stands for do."""
    parts = [
        other for other in with_use(candidates, "ignore") if other.offer is fleet.offer and other.heading.unit
    ]
    units = {other.heading.unit for other in parts}
    return (
        units.pop() if len(units) == 1 and 0.2 < fleet.size / sum(other.size for other in parts) < 5 else None
    )


def _weigh_numbers(candidates: list[Candidate], options: Options, kilograms: float) -> list[Problem]:
    weights = {fold(name): weight for name, weight in options.mean_weights.items()}
    counts, problems = with_use(candidates, "numbers"), []
    for name, given in options.mean_weights.items():
        if not 0 < given <= HEAVIEST_FISH:
            problems.append(
                Problem(name, "This is not the weight of a fish.", "Give its mean in kg, such as 2.5.")
            )
    for fleet in counts:
        fish = fish_in_a_unit(fleet) or 1.0
        scale = {1.0: "numbers", 1e3: "thousands", 1e6: "millions"}[fish]
        weight = weights.get(fold(fleet.name), weights.get(fold(fleet.column.heading), 0.0))
        weight = weight if 0 < weight <= HEAVIEST_FISH else 0.0
        text = f"The catch of {fleet.shown} is in {scale} of fish. What does one fish weigh?"
        answers = (Answer("ignore", "Leave it out, so that the catch is too low"),)
        fleet.offer.questions.append(
            Question(
                "weight", fleet.name, fleet.offer.raw.place(), text, answers, f"{weight:g}" if weight else ""
            )
        )
        fleet.offer.factors[fleet.at] = fish * weight / kilograms
        if weight:
            fleet.offer.keep(
                f"The catch of {fleet.shown}, in {scale} of fish, was weighed at {weight:g} kg a fish."
            )
    return problems
