"""The finding of a comparison."""

from assessment.analysis.comparing.comparison import Comparison
from assessment.analysis.comparing.standing import Standing
from assessment.figures.comparing.terms import signed, terms_of

_HEADLINES = {
    "rises": "{label} rises from {old} to {new} {unit}",
    "falls": "{label} falls from {old} to {new} {unit}",
    "none": "{label} stays at {new} {unit}",
    "noise": "{label} goes from {old} to {new} {unit}, which noise alone could do",
}
_SUBJECTS = {"tac": "The advised TAC", "msy": "MSY"}


def finding(comparison: Comparison) -> tuple[str, str]:
    """A headline, and the sentences that support it."""
    sentences = [*_unfit(comparison), *_cause(comparison), *_offsets(comparison), *_status(comparison)]
    return _headline(comparison), " ".join(sentences)


def _leading(comparison: Comparison) -> str:
    """The TAC or, if an analysis has none, MSY."""
    return "msy" if comparison.moves["tac"].effect == "unknown" else "tac"


def _headline(comparison: Comparison) -> str:
    if comparison.identical:
        return "The two analyses are the same"
    if not comparison.can_bridge:
        return "Only the data and settings can be compared"
    if not comparison.differences.related:
        return "These seem to be two different stocks"
    if comparison.steps == []:
        return "Nothing that differs moves the status or the advice"
    name, old, new = _leading(comparison), comparison.old, comparison.new
    if name != "tac" and old.finding and new.finding:
        return _without_a_tac(comparison)
    move = comparison.moves[name]
    term = terms_of(comparison)[name]
    show = term.resolving(old.values[name], new.values[name]).show if move.effect == "moved" else term.show
    direction = "rises" if (move.change or 0) > 0 else "falls"
    return _HEADLINES[direction if move.effect == "moved" else move.effect].format(
        label=_SUBJECTS[name], old=show(old.values[name]), new=show(new.values[name]), unit=comparison.unit
    )


def _without_a_tac(comparison: Comparison) -> str:
    def advice(standing: Standing) -> str:
        if "tac" in standing.values:
            return f"the advised TAC is {terms_of(comparison)['tac'].show(standing.values['tac'])} {comparison.unit}"
        if standing.finding and standing.finding.unlimited:
            return "the target does not limit the catch"
        return "no catch meets the target"

    old, new = advice(comparison.old), advice(comparison.new)
    if old == new:
        return f"In both analyses {new}"
    return f"In the new analysis {new}; in the old one {old}"


def _unfit(comparison: Comparison) -> list[str]:
    unfit = [name.lower() for name, (_, standing) in comparison.ends.items() if standing.doubts]
    if len(unfit) == 2:
        return ["Both analyses are unfit for advice."]
    return [f"The {name} analysis is unfit for advice." for name in unfit]


def _cause(comparison: Comparison) -> list[str]:
    if not comparison.steps or not comparison.differences.related:
        return []
    name = _leading(comparison)
    term = terms_of(comparison)[name]
    label = "the TAC" if name == "tac" else "MSY"
    moves = [span.moves[name] for span in comparison.spans]
    if all(move.effect in ("none", "noise") for move in moves):
        if comparison.moves[name].effect == "moved":
            return [f"No one step moves {label} by more than noise, but together they do."]
        return [f"No step moves {label} by more than noise."]
    if not (span := comparison.largest(name)):
        if any(move.effect == "unknown" or move.doubtful for move in moves):
            return [f"Some steps give no sound value of {label}, so no one change can be named as the cause."]
        return []
    change = f"{signed(span.moves[name].change or 0.0, term)} {comparison.unit}"
    if len(moves) == 1:
        return [f"One step makes the whole move in {label}: {span.step.title} ({change})."]
    if rival := comparison.rival_of(span, name):
        other = f"{signed(rival.moves[name].change or 0.0, term)} {comparison.unit}"
        return [
            f"Two steps move {label} most, and about equally: {span.step.title} ({change}), "
            f"and {rival.step.title} ({other})."
        ]
    return [
        f"Of {len(moves)} steps, in this order, the one that moves {label} most is: {span.step.title} ({change})."
    ]


def _offsets(comparison: Comparison) -> list[str]:
    moves = [span.moves[_leading(comparison)] for span in comparison.spans]
    directions = {(move.change or 0.0) > 0 for move in moves if move.effect == "moved" and not move.doubtful}
    return ["The steps pull in both directions."] if len(directions) == 2 else []


def _status(comparison: Comparison) -> list[str]:
    old, new = comparison.old, comparison.new
    if not old.years or not new.years:
        return []
    before, after = old.values["b_over_bmsy"], new.values["b_over_bmsy"]
    if old.last_year == new.last_year:
        return [f"B/B_MSY in {new.last_year} is {before:.2f} in the old analysis and {after:.2f} in the new."]
    sentences = [
        f"B/B_MSY is {before:.2f} in {old.last_year} in the old analysis, "
        f"and {after:.2f} in {new.last_year} in the new."
    ]
    if (year := comparison.common_year) is not None:
        before, after = (standing.status_in(year)["b_over_bmsy"] for standing in (old, new))
        sentences.append(f"For {year}, which both cover, the old gives {before:.2f} and the new {after:.2f}.")
    return sentences
