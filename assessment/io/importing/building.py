"""From what the files offer, and the user's choices, to a checked stock."""

from dataclasses import replace
from typing import Any

from assessment.errors import InputError, Problem, suggest
from assessment.io.assembly import without_echoes
from assessment.io.importing import sample_sizes
from assessment.io.importing.biology import biology_changes, joined_biology
from assessment.io.importing.draft import Choice, Draft, Options, Question
from assessment.io.importing.headings import has_word
from assessment.io.importing.offer import Offer
from assessment.io.importing.roles import decide_roles, extent
from assessment.io.importing.series import Joined, Series, join_series
from assessment.io.importing.stocks import one_stock_of
from assessment.io.importing.updating import match_series, updated_tables
from assessment.io.names import fold
from assessment.io.tables import MOST_MESSAGES, capped, parse_columns
from assessment.io.vocabulary import USES, spelled_words, use_named, words
from assessment.stock import Stock, Table, build_stock, dotted
from assessment.stock.changes import apply_changes, without_strays
from assessment.stock.checks import scant_index_problems
from assessment.stock.revisions import merged, revisions
from assessment.stock.stock import KILOGRAMS, LONGEST_NOTE, MOST_NOTES

_TABLES = ("data.catch", "data.index", "data.index_cv", "data.effort")
_SCHAEFER_PARAMETERS = 2
_NOT_SAMPLES = r"selex|selectivit\w+|maturity|mortality|fecundity"
"""Other tables by year and age."""


def build_draft(offers: list[Offer], unread: list[Problem], faults: list[Problem], options: Options) -> Draft:
    """`unread` tables are only noted while the others suffice; `faults` always count."""
    offers = one_stock_of(offers, options)
    choices, unit, wrong_choices = decide_roles(offers, options)
    joined = join_series(offers, options.decimal, options.zeros_missing)
    used = [offer for offer in offers if set(offer.uses) != {"ignore"}]
    joined.notes[:0] = [note for offer in used for note in offer.notes]
    joined.kept[:0] = [note for offer in offers for note in offer.kept]
    joined.questions[:0] = [question for offer in offers for question in offer.questions]
    joined.problems[:0] = [
        *faults,
        *wrong_choices,
        *(problem for offer in used for problem in offer.problems),
    ]

    values = _stock_values(offers, joined, unit, choices, options)
    if not options.forgiving:
        joined.problems += _unknown_names(offers, choices, joined.questions, options)
    of_reading = list(joined.problems)
    catch, index = (_table(values, key) for key in ("catch", "index"))
    if lacking := _lacking(catch, index, options):
        joined.problems += unread
        if not faults:
            files = ", ".join(dict.fromkeys(offer.raw.file for offer in offers))
            fix = "Add a table that has it, or say which column it is."
            joined.problems.append(Problem(files, f"No {' and no '.join(lacking)} was found.", fix))
    else:
        joined.notes += (f"{problem.where}: Left out. {problem.what}" for problem in unread)
    stock = _checked(values, joined, options)
    # Until a doubt is settled, what follows from the wrong answer would only mislead.
    questions = tuple({(q.topic, q.name): q for q in reversed(joined.questions)}.values())[::-1]
    in_doubt = any(not question.chosen for question in questions)
    problems = of_reading if in_doubt else joined.problems
    return Draft(
        stock=None if problems or in_doubt else stock,
        catch=catch,
        index=index,
        choices=tuple(choices),
        notes=tuple(dict.fromkeys([*joined.kept, *joined.notes]))[:MOST_MESSAGES],
        problems=tuple(capped(list(dict.fromkeys(problems)), "")),
        name=str(values.get("name", "")),
        unit=label if (label := values.get("unit")) in list(KILOGRAMS) else "t",
        questions=questions,
        revisions=tuple(revisions(options.onto.data, stock.data) if options.onto and stock else ()),
        has_biology=any("biology.ages" in offer.settings for offer in offers),
        has_split_years=any(offer.has_split_years for offer in offers),
    )


def _stock_values(
    offers: list[Offer], joined: Joined, unit: str | None, choices: list[Choice], options: Options
) -> dict[str, Any]:
    """The stock file's values, not yet checked."""
    if options.onto:
        match_series(joined, options.onto, options)
    given = {key: table for key in _TABLES if (table := joined.table(key))}
    if options.onto:
        values = apply_changes(options.onto.as_dict(), updated_tables(joined, given, options.onto, options))
    else:
        tables = {key: table.model_dump() for key, table in given.items()}
        values = apply_changes({"name": _name(offers)}, _settings(offers, joined, unit, options) | tables)
    if off := [one.name for one in joined.tables["data.index"] if one.use == "off"]:
        in_use = values.get("model", {}).get("indices") or values["data"]["index"]["columns"]
        values = apply_changes(values, {"model.indices": [name for name in in_use if name not in off]})
    values = apply_changes(values, _fleet_links(offers, joined, values, options, choices))
    values = apply_changes(values, _biology(offers, joined, values))
    if not options.onto:
        values = apply_changes(values, _spawning_time(offers, joined, "biology" in values))
    replaced = options.replacing and {"data.catch", "data.index"} <= set(given)
    earlier = () if replaced else values.get("import_notes", ())
    notes = [" ".join(note.split())[:LONGEST_NOTE] for note in dict.fromkeys([*earlier, *joined.kept])]
    values = apply_changes(values, {"import_notes": notes[:MOST_NOTES] or None})
    return apply_changes(without_strays(values), options.changes)


def _biology(offers: list[Offer], joined: Joined, values: dict[str, Any]) -> dict[str, Any]:
    read = joined_biology(offers)
    placed = biology_changes(values, read.changes)
    joined.notes += [*read.notes, *placed.notes]
    joined.problems += [*read.problems, *placed.problems]
    return placed.changes


def _spawning_time(offers: list[Offer], joined: Joined, has_biology: bool) -> dict[str, float]:
    """A stock without biology has no place for it, so a note holds it meanwhile."""
    key = "biology.spawning_time"
    for offer in (offer for offer in offers if key in offer.settings):
        said = f"{offer.raw.place()}: Spawning is when {offer.settings[key]:g} of the year has passed."
        if has_biology:
            joined.notes.append(said)
            return {key: offer.settings[key]}
        joined.keep(f"{said} Give that as the spawning time when you enter the biology.")
    return {}


def _table(values: dict[str, Any], key: str) -> Table | None:
    table = values.get("data", {}).get(key)
    return Table(**table) if isinstance(table, dict) else None


def _unknown_names(
    offers: list[Offer], choices: list[Choice], questions: list[Question], options: Options
) -> list[Problem]:
    known = [name for choice in choices for name in (choice.key, choice.name) if name]
    known += [question.name for question in questions]
    known += [column.heading for offer in offers for column in offer.columns]
    folded = set(map(fold, known))
    named = (*options.choices, *options.mean_weights)
    unknown = [name for name in named if ": " not in name and fold(name) not in folded]
    problems = [
        Problem(name, "No series has this name.", suggest(name, filter(None, known))) for name in unknown
    ]
    if options.pick and not any(question.topic == "pick" for question in questions):
        problems.append(Problem(options.pick, "The files do not hold several stocks.", "Pick none."))
    return problems


def _lacking(catch: Table | None, index: Table | None, options: Options) -> list[str]:
    needed = {"catch": catch}
    if not options.catch_only and not (options.onto and options.onto.model.priors.depletion):
        needed["index of abundance"] = index
    return [kind for kind, table in needed.items() if not table]


def _checked(values: dict[str, Any], joined: Joined, options: Options) -> Stock | None:
    """The stock, with its problems added to the others."""
    if (series := joined.tables["data.index"]) and (not options.onto or options.replacing):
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
    catch, fleets = _table(values, "catch"), joined.tables["data.catch"]
    if catch and not any(any(column) for column in catch.columns.values()) and not joined.problems:
        where = fleets[0].offer.raw.place() if fleets else "data.catch"
        joined.problems.append(Problem(where, "Nothing was caught.", "Give at least one catch above zero."))
    return stock


def _name(offers: list[Offer]) -> str:
    """The words that the files' names share, less those for what they hold."""
    files = [offer.raw.file for offer in offers if "biology.ages" not in offer.settings]
    stems = [file.rpartition("/")[2].rpartition(".")[0] for file in files]
    first = spelled_words(stems[0]) if stems else []
    common = [word for word in first if all(fold(word) in words(stem) for stem in stems)]
    name = " ".join(word for word in common if not use_named(word) and fold(word) not in ("data", "and"))
    name = "" if name.isdigit() else name
    return name[:1].upper() + name[1:100] or "My stock"


def _settings(offers: list[Offer], joined: Joined, unit: str | None, options: Options) -> dict[str, Any]:
    settings = {key: value for offer in offers for key, value in offer.settings.items()}
    settings = {key: value for key, value in settings.items() if not key.startswith("biology.")}
    if unit:
        settings["unit"] = unit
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
        timing = index.offer.timings.get(index.column.fleet or 0)
        if timing is not None and index.name not in said:
            changes |= _timing(index, timing, fleet in fleets, joined)
    owners = list(dict.fromkeys([*fleets, *indices]))
    age_tables: dict[str, Offer] = {}
    for offer in (offer for offer in offers if offer.ages_of is not None):
        name = f"Ages of fleet {offer.ages_of}" if not offer.key else "Ages"
        key = f"{offer.raw.place()}: {name}"
        owner = options.choices.get(key, _owner(offer, numbered, owners, fleets))
        owner = owner if owner in owners and dotted("data", "ages", owner) not in changes else ""
        labels = {one: f"Ages of {one}" for one in owners} | {"": USES["ignore"]}
        choices.append(Choice(key, offer.raw.place(), name, extent(offer.columns), owner, labels))
        if not owner:
            joined.keep(f"{key}: Left out, because they are tied to no fleet or index.")
            continue
        age_tables[owner] = offer
        reading = parse_columns(offer, offer.columns, "ages", options.decimal)
        joined.notes += reading.notes
        joined.problems += reading.problems
        joined.tables[f"data.ages.{owner}"] = [
            Series(c.name, "ignore", {}, offer, c, reading) for c in offer.columns
        ]
        before = options.onto.data.ages.get(owner) if options.onto and not options.replacing else None
        changes[dotted("data", "ages", owner)] = merged(before, reading.table).model_dump()
        if owner not in fleets and owner not in values.get("fleets", {}):
            changes[dotted("fleets", owner)] = {}
            changes.setdefault(dotted("indices", owner, "fleet"), owner)
        if offer.sample_size:
            changes[dotted("fleets", owner, "sample_size")] = offer.sample_size
    sizes = sample_sizes.sample_size_table(offers, age_tables, joined, options, choices)
    return changes | {sample_sizes.KEY: sizes and sizes.model_dump()}


def _timing(index: Series, timing: float, is_of_a_fishery: bool, joined: Joined) -> dict[str, float]:
    if is_of_a_fishery:
        joined.notes.append(
            f"{index.place()}: Left out its months. A fishery's index stands for the whole year."
        )
        return {}
    joined.notes.append(
        f"{index.place()}: By its months, it is taken when {timing:g} of the year has passed. "
        "Only the models with ages use that."
    )
    return {dotted("indices", index.name, "timing"): timing}


def _owner(offer: Offer, numbered: dict[int, str], owners: list[str], fleets: list[str]) -> str:
    if isinstance(offer.ages_of, int):
        return numbered.get(offer.ages_of, "")
    if has_word(offer.ages_of or "", _NOT_SAMPLES):
        return ""
    title = "".join(words(offer.ages_of or ""))
    named = [name for name in owners if words(name) and title.endswith("".join(words(name)))]
    return max(named, key=len, default=fleets[0] if len(fleets) == 1 and offer.key else "")
