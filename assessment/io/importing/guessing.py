"""What each series is, from its heading, its table's name and, failing those, its values."""

from statistics import median

from assessment.io.columns import Column
from assessment.io.importing.offer import Offer
from assessment.io.importing.spreadsheets import title_of
from assessment.io.names import fold
from assessment.io.numbers import parse_number, shown_decimal
from assessment.io.raw import quoted
from assessment.io.tables import use_of
from assessment.io.vocabulary import SPREADS, USES, Use, is_just_a_use, is_total, uses_named, words

_LARGEST_LOG_SE = 3.0


def guess_uses(offers: list[Offer]) -> dict[tuple[int, int], str]:
    """Fill in every `uses`. Returns a note for each series, by table and column, that no name explained."""
    unread = [offer for offer in offers if None in offer.uses]
    for offer in unread:
        offer.uses = _from_names(offer)
    catches = [offer for offer in unread if "catch" in offer.uses]
    for offer in catches if len(catches) > 1 else []:
        if "total" in words(title_of(offer.raw)):
            offer.uses = ["ignore" if use == "catch" else use for use in offer.uses]
    doubts = {}
    # The catch is the table with the fewest gaps and the most years.
    for offer in sorted(unread, key=lambda one: -max(len(column.filled) for column in one.columns)):
        unnamed = [at for at, use in enumerate(offer.uses) if use is None]
        for at, use in zip(unnamed, _from_values(offer, unnamed, offers), strict=True):
            offer.uses[at] = use
            name, guess = quoted(offer.columns[at].name), USES[use].lower()
            doubts[offers.index(offer), at] = f"Nothing says what {name} is. The guess is: {guess}."
    for offer in unread:
        _refine(offer)
    return doubts


def _table_use(offer: Offer) -> Use | None:
    title = title_of(offer.raw)
    named = uses_named(title) or uses_named(offer.raw.file.rpartition(".")[0])
    if "catch" in named and named[0] in SPREADS:  # the catch's errors, unless SE is a region
        return "ignore" if uses_named(words(title)[-1] if words(title) else "") == named[:1] else "catch"
    if len(named) > 1 and named[0] not in SPREADS and not {"rate", "rates", "per"} & set(words(title)):
        return None
    return next(iter(named), None)


def _from_names(offer: Offer) -> list[Use | None]:
    table, named = _table_use(offer), [use_of(column) for column in offer.columns]
    if table in SPREADS and not set(named) & set(SPREADS):
        return [table] * len(named)
    plain = [any(map(is_just_a_use, (column.heading, *column.labels))) for column in offer.columns]
    mixed = table is None or (table, True) in zip(named, plain, strict=True)
    uses: list[Use | None] = []
    for use, is_plain in zip(named, plain, strict=True):
        trusted = mixed or (table in ("index", *SPREADS) if use in SPREADS else is_plain)
        uses.append(use if use and (trusted or use == "ignore") else table)
    return uses


def _from_values(offer: Offer, unnamed: list[int], offers: list[Offer]) -> list[Use]:
    known = {use for other in offers for use in other.uses}
    indices = {
        fold(c.name) for o in offers for c, use in zip(o.columns, o.uses, strict=False) if use == "index"
    }
    columns = [offer.columns[at] for at in unnamed]
    if all(
        fold(c.name) in indices and max(_numbers(c).values(), default=0) < _LARGEST_LOG_SE for c in columns
    ):
        return ["log_se"] * len(columns)
    if "catch" not in known:
        alone = sum(bool(other.uses) for other in offers) == 1 and "index" not in known
        return ["index" if alone and position else "catch" for position in range(len(columns))]
    return ["ignore" if "index" in known and set(offer.uses) != {"index", None} else "index"] * len(columns)


def _refine(offer: Offer) -> None:
    """Leave out a total of the fleets, and see whether an SE can be on the log scale."""
    fleets = [
        c for c, use in zip(offer.columns, offer.uses, strict=True) if use == "catch" and not is_total(c.name)
    ]
    for at, column in enumerate(offer.columns):
        values = _numbers(column)
        if offer.uses[at] == "catch" and fleets and is_total(column.name):
            parts = [_numbers(fleet) for fleet in fleets]
            slack = 0.02 * max(values.values(), default=0)
            if all(
                abs(sum(p.get(year, 0) for p in parts) - total) <= slack for year, total in values.items()
            ):
                offer.uses[at] = "ignore"
        elif offer.uses[at] == "log_se" and values and median(values.values()) > _LARGEST_LOG_SE:
            offer.uses[at] = "se"


def _numbers(column: Column) -> dict[int, float]:
    mark = shown_decimal(entry.value for entry in column.entries) or "."
    numbers: dict[int, float] = {}
    for entry in column.filled:
        numbers[entry.key] = numbers.get(entry.key, 0.0) + (parse_number(entry.value, mark) or 0.0)
    return numbers
