"""From what the files offer, and the user's choices, to a checked stock."""

from dataclasses import replace
from typing import Any, cast

from assessment.errors import InputError, Problem, suggest
from assessment.io.assembly import without_echoes
from assessment.io.columns import Column
from assessment.io.importing.draft import Choice, Draft, Options
from assessment.io.importing.guessing import guess_uses
from assessment.io.importing.offer import Offer
from assessment.io.importing.series import Joined, Series, join_series
from assessment.io.names import fold
from assessment.io.tables import MOST_MESSAGES, capped, parse_columns
from assessment.io.vocabulary import USES, Use, spelled_words, unit_named, use_named, words
from assessment.stock import Table, build_stock, dotted
from assessment.stock.changes import apply_changes, without_strays
from assessment.stock.checks import scant_index_problems
from assessment.stock.stock import KILOGRAMS

_TABLES = ("data.catch", "data.index", "data.index_cv", "data.effort")
_SCHAEFER_PARAMETERS = 2


def build_draft(offers: list[Offer], unread: list[Problem], faults: list[Problem], options: Options) -> Draft:
    """`unread` tables are only noted while the others suffice; `faults` always count."""
    choices, wrong_choices = _decide(offers, options)
    joined = join_series(offers, options.decimal, options.zeros_missing)
    used = [offer for offer in offers if set(offer.uses) != {"ignore"}]
    joined.notes[:0] = [note for offer in used for note in offer.notes]
    joined.problems[:0] = [
        *faults,
        *wrong_choices,
        *(problem for offer in used for problem in offer.problems),
    ]

    given: dict[str, Any] = {key: table for key in _TABLES if (table := joined.table(key))}
    values: dict[str, Any] = options.onto.as_dict() if options.onto else {"name": _name(offers)}
    if options.onto and "data.index" in given:
        values = apply_changes(values, {"data.index_cv": None})
    if not options.onto:
        values = apply_changes(values, _settings(offers, joined, options))
    values = apply_changes(values, {key: table.model_dump() for key, table in given.items()})
    values = apply_changes(values, _fleet_links(offers, joined, values, options, choices))
    values = apply_changes(without_strays(values), options.changes)
    known = [name for choice in choices for name in (choice.key, choice.name) if name]
    for name in options.choices:
        if ": " not in name and fold(name) not in map(
            fold, known
        ):  # a page may keep choices that are out of date
            joined.problems.append(Problem(name, "No series has this name.", suggest(name, known)))

    data = values.get("data", {})
    catch, index = (
        Table(**data[key]) if isinstance(data.get(key), dict) else None for key in ("catch", "index")
    )
    needed = {"catch": catch}
    if not options.catch_only and not (options.onto and options.onto.model.priors.depletion):
        needed["index of abundance"] = index
    if lacking := [kind for kind, table in needed.items() if not table]:
        joined.problems += unread
        if not faults:
            files = ", ".join(dict.fromkeys(offer.raw.file for offer in offers))
            fix = "Add a table that has it, or say which column it is."
            joined.problems.append(Problem(files, f"No {' and no '.join(lacking)} was found.", fix))
    else:
        joined.notes += (f"{problem.where}: Left out. {problem.what}" for problem in unread)
    if index and (series := joined.tables["data.index"]):
        refused = [p.cell.column for p in joined.problems if p.cell and p.cell.table == "data.index"]
        counts = [
            sum(v is not None for v in s.values.values()) + refused.count(s.column.name) for s in series
        ]
        joined.problems += scant_index_problems(counts, _SCHAEFER_PARAMETERS, series[0].offer.raw.place())
    stock = None
    try:
        stock = build_stock(values)
    except InputError as error:
        fresh = without_echoes(error.problems, joined.problems, set())
        joined.problems += [replace(p, where=(p.cell and joined.place(p.cell)) or p.where) for p in fresh]
    if catch and not any(any(column) for column in catch.columns.values()) and not joined.problems:
        where = joined.tables["data.catch"][0].offer.raw.place() if "data.catch" in given else "data.catch"
        joined.problems.append(Problem(where, "Nothing was caught.", "Give at least one catch above zero."))
    return Draft(
        stock=None if joined.problems else stock,
        catch=catch,
        index=index,
        choices=tuple(choices),
        notes=tuple(dict.fromkeys(joined.notes))[:MOST_MESSAGES],
        problems=tuple(capped(list(dict.fromkeys(joined.problems)), "")),
        name=str(values.get("name", "")),
        unit=unit if (unit := values.get("unit")) in list(KILOGRAMS) else "t",
    )


def _extent(columns: list[Column]) -> str:
    years = sorted({entry.key for column in columns for entry in column.filled})
    return f"{len(years)} years, {years[0]} to {years[-1]}" if years else "empty"


def _decide(offers: list[Offer], options: Options) -> tuple[list[Choice], list[Problem]]:
    """Set each series' use: as the user says, or else as guessed."""
    doubts, choices, problems = guess_uses(offers), [], []
    by_name = {fold(key): value for key, value in options.choices.items()}
    for number, offer in enumerate(offers):
        table = offer.key or offer.raw.place()
        if offer.headings:
            headings = {str(at): name or f"Column {at + 1}" for at, name in enumerate(offer.headings)}
            choices.append(Choice(f"{table}: year column", table, "", "", str(offer.year_column), headings))
        for at, (column, use) in enumerate(zip(offer.columns, offer.uses, strict=False)):
            shared = sum(other.name == column.name for other in offer.columns) > 1
            name = f"{column.name} ({column.heading or use})" if shared else column.name
            key = f"{table}: {name}"
            chosen = options.choices.get(key, by_name.get(fold(name)))
            if chosen in USES:
                offer.uses[at] = cast(Use, chosen)
            elif chosen is not None:
                problems.append(Problem(key, f"'{chosen}' is not a role.", suggest(chosen, USES)))
            elif (number, at) in doubts:
                offer.note(doubts[number, at])
            roles = cast(dict[str, str], USES)
            choices.append(Choice(key, table, name, _extent([column]), offer.uses[at] or "ignore", roles))
    return choices, problems


def _name(offers: list[Offer]) -> str:
    """The words that the files' names share, less those for what they hold."""
    stems = [offer.raw.file.rpartition("/")[2].rpartition(".")[0] for offer in offers]
    first = spelled_words(stems[0]) if stems else []
    common = [word for word in first if all(fold(word) in words(stem) for stem in stems)]
    name = " ".join(word for word in common if not use_named(word) and fold(word) not in ("data", "and"))
    return name[:1].upper() + name[1:100] or "My stock"


def _settings(offers: list[Offer], joined: Joined, options: Options) -> dict[str, Any]:
    settings = {key: value for offer in offers for key, value in offer.settings.items()}
    units = {
        unit: fleet for fleet in joined.tables["data.catch"] if (unit := unit_named(fleet.column.heading))
    }
    if len(units) > 1:
        what = f"The catches are in different units: {', '.join(units)}."
        joined.problems.append(Problem(next(iter(units.values())).place(), what, "Convert them to one."))
    elif units:
        settings["unit"] = next(iter(units))
    elif "unit" not in settings and "unit" not in options.changes and joined.tables["data.catch"]:
        joined.notes.append("The files name no unit, so the catch is labelled in tonnes.")
    return settings


def _fleet_links(
    offers: list[Offer], joined: Joined, values: dict[str, Any], options: Options, choices: list[Choice]
) -> dict[str, Any]:
    """Whose selectivity each index sees, and whose each age table is. Numbers count fleets, then surveys."""
    data = values.get("data", {})
    fleets, indices = (list(data[key]["columns"]) if key in data else [] for key in ("catch", "index"))
    numbered = {one.column.fleet: one.name for one in joined.tables["data.index"] if one.column.fleet}
    numbered |= dict(enumerate(fleets, start=1))
    said = values.get("indices", {})
    changes: dict[str, Any] = {}
    for index in joined.tables["data.index"]:
        alike = (name for name in fleets if fold(name) == fold(index.name) and len(fleets) > 1)
        fleet = (
            said.get(index.name, {}).get("fleet")
            or numbered.get(index.column.fleet or 0)
            or next(alike, None)
        )
        if fleet:
            changes[dotted("indices", index.name, "fleet")] = fleet
            if fleet not in fleets and fleet not in values.get("fleets", {}):
                changes[dotted("fleets", fleet)] = {}
    owners = list(dict.fromkeys([*fleets, *indices]))
    for offer in (offer for offer in offers if offer.ages_of is not None):
        name = f"Ages of fleet {offer.ages_of}" if not offer.key else "Ages"
        key = f"{offer.raw.place()}: {name}"
        owner = options.choices.get(key, _owner(offer, numbered, owners, fleets))
        owner = owner if owner in owners and dotted("data", "ages", owner) not in changes else ""
        labels = {one: f"Ages of {one}" for one in owners} | {"": USES["ignore"]}
        choices.append(Choice(key, offer.raw.place(), name, _extent(offer.columns), owner, labels))
        if not owner:
            joined.notes.append(f"{key}: Left out, because they are tied to no fleet or index.")
            continue
        reading = parse_columns(offer, offer.columns, "ages", options.decimal)
        joined.notes += reading.notes
        joined.problems += reading.problems
        joined.tables[f"data.ages.{owner}"] = [
            Series(c.name, "ignore", {}, offer, c, reading) for c in offer.columns
        ]
        changes[dotted("data", "ages", owner)] = reading.table.model_dump()
        if owner not in fleets and owner not in values.get("fleets", {}):
            changes[dotted("fleets", owner)] = {}
            changes.setdefault(dotted("indices", owner, "fleet"), owner)
        if offer.sample_size:
            changes[dotted("fleets", owner, "sample_size")] = offer.sample_size
    return changes


def _owner(offer: Offer, numbered: dict[int, str], owners: list[str], fleets: list[str]) -> str:
    if isinstance(offer.ages_of, int):
        return numbered.get(offer.ages_of, "")
    title = "".join(words(offer.ages_of or ""))
    named = [name for name in owners if words(name) and title.endswith("".join(words(name)))]
    return max(named, key=len, default=fleets[0] if len(fleets) == 1 and offer.key else "")
