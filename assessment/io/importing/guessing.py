"""A first role for each column: from its heading, the open stock, its table's name and, failing those, its place."""

import numpy as np

from assessment.io.importing import evidence
from assessment.io.importing.candidates import AS_INDEX, Candidate, with_use
from assessment.io.importing.headings import YEAR_WORDS, has_word, names_a_fleet
from assessment.io.importing.offer import Offer
from assessment.io.names import fold
from assessment.io.vocabulary import SPREADS, USES, Use, uses_named, words
from assessment.stock import Stock

LARGEST_LOG_SE = 3.0
_CATCHES: set[Use] = {"catch", "total", "numbers"}


def guess_uses(candidates: list[Candidate], onto: Stock | None) -> None:
    """Give a use to every column that has none."""
    for candidate in candidates:
        if candidate.use is None:
            _from_names(candidate, candidates, onto)
    titled = {
        id(candidate.offer)
        for candidate in with_use(candidates, "catch")
        if "total" in words(candidate.offer.title)
    }
    if any(id(candidate.offer) not in titled for candidate in with_use(candidates, "catch")):
        for candidate in with_use(candidates, "catch"):
            if id(candidate.offer) in titled and not candidate.settled:
                candidate.leave_out("is in a table of totals")
    tables = {id(candidate.offer): candidate.offer for candidate in candidates}.values()
    # The catch is the table with the fewest gaps and the most years.
    for offer in sorted(tables, key=lambda table: -max(len(column.filled) for column in table.columns)):
        if unnamed := [
            candidate for candidate in candidates if candidate.offer is offer and candidate.use is None
        ]:
            _from_places(unnamed, candidates, onto)


def table_use(offer: Offer) -> Use | None:
    """What the name of a sheet or a file says that its columns are."""
    title = offer.title
    named = uses_named(title) or uses_named(offer.raw.file.rpartition(".")[0])
    named = [use for use in named if use != "ignore" or len(named) == 1]
    if "catch" in named and named[0] in SPREADS:  # the catch's errors, unless SE is a region
        return "ignore" if uses_named(words(title)[-1] if words(title) else "") == named[:1] else "catch"
    if len(named) > 1 and named[0] not in SPREADS and not {"rate", "rates", "per"} & set(words(title)):
        return None
    return next(iter(named), None)


def _from_names(candidate: Candidate, candidates: list[Candidate], onto: Stock | None) -> None:
    heading, table = candidate.heading, table_use(candidate.offer)
    beside = [other for other in candidates if other.offer is candidate.offer and other is not candidate]
    known = _use_in(onto, candidate, table) if onto else None
    if known:
        candidate.use, candidate.settled = known, True
    elif heading.other_kind and not (heading.is_firm and heading.other_kind == "a code"):
        candidate.leave_out(f"by its heading is {heading.other_kind}")
    elif (not heading.is_firm or has_word(heading.text, YEAR_WORDS)) and evidence.runs_like_years(
        candidate.values, candidate.years
    ):
        candidate.leave_out("runs like the years")
    elif table in SPREADS and not any(other.heading.use in SPREADS for other in (candidate, *beside)):
        candidate.use = table
    elif table is None or heading.use in (None, table):
        candidate.use = heading.use or table
    elif any(other.heading.use == table and other.heading.is_plain for other in beside):
        candidate.use = heading.use
    elif table == "catch" and words(heading.text) == ["hooks"]:
        candidate.ask(
            "could be a gear or a count of hooks", {"effort": "It is effort", "catch": "It is a catch"}
        )
    else:
        candidate.use = heading.use if _outranks(candidate, table, beside, candidates) else table


def _outranks(candidate: Candidate, table: Use, beside: list[Candidate], candidates: list[Candidate]) -> bool:
    """Whether a heading says what its column is, against its table's name, or is only the name of a series."""
    heading = candidate.heading
    if heading.use in SPREADS:
        is_region = (
            heading.use == "log_se" and candidate.size >= 1 and "catch" not in uses_named(heading.text)
        )
        return table != "catch" or not (is_region and "se" in words(heading.text))
    if heading.is_plain:
        return True
    elsewhere = [
        o for o in candidates if o.offer is not candidate.offer and table_use(o.offer) == heading.use
    ]
    if any(fold(other.column.name) == fold(candidate.column.name) for other in elsewhere):
        return False
    if table == "catch" and heading.use == "index":
        has_twin = any(other.heading.subject == heading.subject for other in beside)
        weighs = candidate.size > 0.05 * max((other.size for other in beside), default=0)
        return has_twin or not elsewhere or (heading.is_firm and not weighs)
    return heading.is_firm


def _use_in(stock: Stock, candidate: Candidate, table: Use | None) -> Use | None:
    """The use of the open stock's series of the same name. Of a fleet and an index, the nearer in size."""
    sizes: dict[Use, float] = {}
    for use in ("catch", "index", "effort"):
        data = getattr(stock.data, use)
        for name, values in data.columns.items() if data else ():
            if fold(name) == fold(candidate.column.name):
                sizes[use] = float(np.median([value for value in values if value] or [1]))
    if not sizes or table in SPREADS or (table and table not in sizes and not candidate.heading.is_plain):
        return None
    if candidate.column.labels and candidate.heading.use not in (None, *sizes):
        return None
    if table in sizes:
        return table
    return min(sizes, key=lambda use: abs(np.log((candidate.size or 1) / sizes[use])))


def _from_places(unnamed: list[Candidate], candidates: list[Candidate], onto: Stock | None) -> None:
    offer = unnamed[0].offer
    known = {candidate.use for candidate in candidates}
    # What the user says of one nameless column is no reason to take those beside it for something else.
    said = [
        candidate
        for candidate in candidates
        if candidate.settled and candidate.offer is offer and not candidate.heading.use
    ]
    found_catch = any(candidate.use in _CATCHES and candidate not in said for candidate in candidates)
    indices = {fold(candidate.column.name) for candidate in candidates if candidate.use == "index"}
    if all(
        fold(candidate.column.name) in indices and not (candidate.values >= LARGEST_LOG_SE).any()
        for candidate in unnamed
    ):
        _guess(unnamed, "log_se")
    elif onto and not {"catch", "index"} <= set(offer.uses):
        for candidate in unnamed:
            candidate.ask("is not in the open stock", {**AS_INDEX, "catch": "Add it to the catch"})
    elif not found_catch and ("index" in known or not known & _CATCHES):
        if "index" in known or any(candidate.offer is not offer for candidate in candidates):
            _guess(unnamed, "catch")
        else:
            _catch_then_indices(unnamed)
    elif "index" in known and set(offer.uses) - {"index", "ignore", None}:
        for candidate in unnamed:
            is_a_fleet = (
                candidate.heading.unit
                and names_a_fleet(candidate.heading.text)
                and not _has_plain_catch(offer, candidates)
            )
            if is_a_fleet or (candidate.heading.is_not_landed and "catch" in offer.uses):
                candidate.use = "catch"
            else:
                candidate.use, candidate.unexplained = "ignore", True
    else:
        _guess(unnamed, "index")


def _has_plain_catch(offer: Offer, candidates: list[Candidate]) -> bool:
    """Whether the table has a column that may well be the whole catch, or the catch is in another table."""
    catches = with_use(candidates, *_CATCHES)
    return any(
        candidate.heading.is_plain or candidate.heading.is_total or candidate.offer is not offer
        for candidate in catches
    )


def _catch_then_indices(unnamed: list[Candidate]) -> None:
    """In a lone table the catch comes first. That is taken only where the numbers bear it out."""
    first, *rest = unnamed
    _guess([first], "catch")
    for candidate in rest:
        is_shorter = len(evidence.given(candidate.values)) < len(evidence.given(first.values))
        if candidate.size < 0.05 * first.size or (is_shorter and not candidate.heading.names_a_fleet):
            _guess([candidate], "index")
        else:
            candidate.ask(
                f"could be an index or, like {first.shown}, a catch", {**AS_INDEX, "catch": "It is a catch"}
            )


def _guess(unnamed: list[Candidate], use: Use) -> None:
    for candidate in unnamed:
        candidate.use = use
        heading = candidate.heading
        if use != "catch" or not (
            heading.unit or heading.fish_counted or names_a_fleet(heading.text, places=False)
        ):
            candidate.offer.guessed.add(candidate.at)


def tell_guesses(candidates: list[Candidate]) -> None:
    """Note each role that still rests on a column's place alone."""
    for candidate in candidates:
        if candidate.unexplained and candidate.use == "ignore" and candidate.column.filled:
            candidate.offer.keep(f"Left out {candidate.shown}, as nothing says what it is.")
        elif (
            candidate.at in candidate.offer.guessed
            and candidate.use not in (None, "ignore")
            and not candidate.asked
        ):
            candidate.offer.keep(
                f"Nothing says what {candidate.shown} is. The guess is: {USES[candidate.use or 'ignore'].lower()}."
            )
