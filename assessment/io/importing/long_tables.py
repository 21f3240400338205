"""What can go wrong among the labels of a long table: several stocks, a mistyped label, a column of codes."""

from collections import defaultdict
from dataclasses import replace
from difflib import SequenceMatcher

from assessment.errors import Problem, suggest
from assessment.io.importing.draft import ALL_STOCKS, Answer, Options, Question
from assessment.io.importing.headings import Heading, has_word, names_a_fleet
from assessment.io.importing.offer import Offer
from assessment.io.layout import Layout
from assessment.io.names import fold, header_name
from assessment.io.numbers import is_missing, is_number, parse_number
from assessment.io.raw import RawRow, RawTable, cell_text, quoted, raw_row
from assessment.io.vocabulary import use_named

_STOCK = r"\w*stock\w*|species\w*|spp?|taxon|scientific|especes?|especies?|bestand|populations?|pop|assess\w*"
_FLEET = (
    r"gear\w*|engins?|artes?|metier|flags?|country|pays|pais|nation|party|sector|fishery"
    r"|series|survey|index|label|sex|type"
)
_PARTS = r"fleet|flotte|flota|frota|month|seas(on)?|quarter|qtr|mois|mes|trimestre|saison"
"""Numbers that a table's reader knows to tell its rows apart."""
_MOST_LABELS = 300


def _labels(layout: Layout, at: int) -> dict[str, list[tuple[int, RawRow]]]:
    """The rows of each label in a column. Labels that differ only in case or spaces are one."""
    spelled: dict[str, str] = {}
    rows = defaultdict(list)
    for year, row in layout.rows:
        label = header_name(row.cell(at))
        rows[spelled.setdefault(fold(label).rstrip(".*"), label)].append((year, row))
    return rows


def _worded(layout: Layout) -> list[int]:
    def holds_words(at: int) -> bool:
        cells = [row.cell(at) for _, row in layout.rows if not is_missing(row.cell(at))]
        return bool(cells) and sum(map(is_number, cells)) < len(cells) / 2

    return [at for at in range(len(layout.names)) if at != layout.key_column and holds_words(at)]


def _with_rows(raw: RawTable, changed: dict[int, RawRow | None]) -> RawTable:
    """`changed` is by the identity of a row, as rows made from years across share their numbers."""
    if not changed:
        return raw
    return replace(raw, rows=tuple(filter(None, (changed.get(id(row), row) for row in raw.rows))))


def relabelled(raw: RawTable, layout: Layout, options: Options, offer: Offer) -> RawTable:
    """With the labels that the user has corrected. Asks about a rare label that is nearly a common one."""
    changed: dict[int, RawRow | None] = {}
    corrections = {fold(old): new for old, new in options.labels.items()}
    is_long = len(layout.rows) > len(dict(layout.rows))
    for at in _worded(layout):
        labels = _labels(layout, at)
        if len(labels) > _MOST_LABELS or not (
            is_long or has_word(layout.names[at], f"{_FLEET}|{_STOCK}|fleet|name")
        ):
            continue
        for label, rows in labels.items():
            meant = corrections.get(fold(label), "")
            if usual := _meant(layout, at, label, labels):
                year, row = rows[0]
                counts = f"{len(rows)} of the rows, and {quoted(usual)} in {len(labels[usual])}"
                text = f"{quoted(label)} is in {counts}. Is it mistyped?"
                answers = (
                    Answer(usual, f"Yes, read it as {quoted(usual)}"),
                    Answer(label, "No, it is another series"),
                )
                offer.questions.append(
                    Question("label", label, raw.place(row.number, year), text, answers, meant)
                )
            for _, row in rows if meant else ():
                cells = (changed.get(id(row)) or row).cells
                changed[id(row)] = replace(row, cells=(*cells[:at], meant, *cells[at + 1 :]))
    return _with_rows(raw, changed)


def _meant(layout: Layout, at: int, label: str, labels: dict[str, list[tuple[int, RawRow]]]) -> str | None:
    """A much commoner label that is spelled almost alike, and has no row where this one has."""
    others = [column for column in _worded(layout) if column != at] if len(labels[label]) <= 5 else None

    def places(name: str) -> set[tuple[object, ...]]:
        return {(year, *map(row.cell, others or ())) for year, row in labels[name]}

    for usual, rows in labels.items() if others is not None and label else ():
        rare, other = fold(label), fold(usual)
        same_digits = [c for c in rare if c.isdigit()] == [c for c in other if c.isdigit()]
        alike = SequenceMatcher(None, rare, other).ratio() >= 0.75 or sorted(rare) == sorted(other)
        if (
            len(rows) >= 3 * len(labels[label])
            and same_digits
            and alike
            and not places(label) & places(usual)
        ):
            return usual
    return None


def one_stock(raw: RawTable, layout: Layout, options: Options, offer: Offer) -> RawTable:
    """The rows of the stock that was picked, or until then of the first."""
    if len(layout.rows) == len(dict(layout.rows)):
        return raw
    pick = options.pick
    named = [at for at, name in enumerate(layout.names) if has_word(name, _STOCK) and not use_named(name)]
    named = [at for at in named if at != layout.key_column and _tells_apart(layout, at)]
    columns = named or [at for at in _worded(layout) if _has_whole_stocks(layout, at)][:1]
    if not columns:
        return raw
    stocks: dict[str, list[RawRow]] = defaultdict(list)
    spelled: dict[str, str] = {}
    for _, row in layout.rows:
        name = " ".join(header_name(row.cell(at)) for at in columns).strip() or "(blank)"
        stocks[spelled.setdefault(fold(name), name)].append(row)
    chosen = ALL_STOCKS if pick == ALL_STOCKS else _picked(pick, stocks, columns)
    answers = (*(Answer(name, name) for name in stocks), Answer(ALL_STOCKS, "All, as parts of one stock"))
    text = f"Column {quoted(layout.names[columns[0]])} names {len(stocks)} stocks. Which is to be assessed?"
    offer.questions.append(Question("pick", "", raw.place(), text, answers, chosen))
    if pick and not chosen:
        offer.problems.append(Problem(raw.place(), f"It has no stock {quoted(pick)}.", suggest(pick, stocks)))
    if chosen == ALL_STOCKS:
        offer.keep(f"The {len(stocks)} entries of {quoted(layout.names[columns[0]])} are taken as one stock.")
        return raw
    kept = chosen or next(iter(stocks))
    offer.settings["name"] = kept[:100]
    if chosen:
        offer.note(f"Took the rows of {quoted(kept)}, of {len(stocks)} stocks.")
    others: dict[int, RawRow | None] = {
        id(row): None for name, rows in stocks.items() if name != kept for row in rows
    }
    return without_columns(_with_rows(raw, others), columns)


def _picked(pick: str, stocks: dict[str, list[RawRow]], columns: list[int]) -> str:
    matches = [
        name
        for name, rows in stocks.items()
        if fold(pick) in (fold(name), *(fold(header_name(rows[0].cell(at))) for at in columns))
    ]
    return matches[0] if len(matches) == 1 else ""


def _tells_apart(layout: Layout, at: int) -> bool:
    labels = _labels(layout, at)
    overlap = sum(len(dict(rows)) for rows in labels.values()) > len(dict(layout.rows))
    return 1 < len(labels) <= len(layout.rows) / 2 and overlap


def _has_whole_stocks(layout: Layout, at: int) -> bool:
    """Whether each label has a catch and an index of its own, and nothing says that it is a fleet."""
    labels = _labels(layout, at)
    if not _tells_apart(layout, at) or has_word(layout.names[at], _FLEET) or names_a_fleet(layout.names[at]):
        return False
    worded = [column for column in _worded(layout) if column != at]

    def is_whole(rows: list[tuple[int, RawRow]]) -> bool:
        texts = {
            name for n, name in enumerate(layout.names) if any(is_number(row.cell(n)) for _, row in rows)
        }
        texts |= {header_name(row.cell(column)) for _, row in rows for column in worded}
        return {"catch", "index"} <= {Heading((text,)).use for text in texts if text}

    gears = all(names_a_fleet(label, places=False) for label in labels)
    return not gears and sum(map(is_whole, labels.values())) > 1


def with_codes_as_labels(raw: RawTable, layout: Layout, options: Options, offer: Offer) -> RawTable:
    """A column of a few numbers, such as an area's, is a label if rows cannot be told apart without it."""
    known = [at for at, name in enumerate(layout.names) if has_word(name, _PARTS)]
    labels = [layout.key_column, *_worded(layout), *known]

    def distinct(columns: list[int]) -> int:
        return len({tuple(map(row.cell, columns)) for _, row in layout.rows})

    for at, name in enumerate(layout.names) if distinct(labels) < 0.8 * len(layout.rows) else ():
        is_code = at not in labels and name and not use_named(name) and distinct([at]) <= len(layout.rows) / 5
        if is_code and distinct([*labels, at]) == len(layout.rows):
            cells = {
                id(row): (*row.cells[:at], f"{name} {cell_text(row.cell(at))}", *row.cells[at + 1 :])
                for _, row in layout.rows
            }
            return _with_rows(raw, {id(row): replace(row, cells=cells[id(row)]) for _, row in layout.rows})
    return raw


def without_columns(raw: RawTable, columns: list[int]) -> RawTable:
    rows = (raw_row(r.number, (c for at, c in enumerate(r.cells) if at not in columns)) for r in raw.rows)
    return replace(raw, rows=tuple(filter(None, rows)))


def code_columns(layout: Layout) -> list[int]:
    """Columns of a long table that only restate a row's year or labels, beside one that does not."""
    worded = _worded(layout)
    if not worded or len(layout.rows) - len(dict(layout.rows)) < 2:
        return []
    numeric = [at for at in range(len(layout.names)) if at != layout.key_column and at not in worded]

    def restates(at: int) -> bool:
        if Heading((layout.names[at],)).use or has_word(layout.names[at], _PARTS):
            return False
        by_year = {(year, row.cell(at)) for year, row in layout.rows}
        by_label = {(tuple(map(row.cell, worded)), row.cell(at)) for _, row in layout.rows}
        whole = all((parse_number(cell, ".") or 0) % 1 == 0 for _, cell in by_year)
        few = len(by_label) == len(dict(by_label)) <= len(layout.rows) / 3
        return whole and (len(by_year) == len(dict(by_year)) or few)

    codes = list(filter(restates, numeric))
    return codes if len(codes) < len(numeric) else []
