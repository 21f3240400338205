"""The sizes of age samples by year: in a table of their own, or in a column beside the ages."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from assessment.errors import Problem, suggest
from assessment.io.columns import Column
from assessment.io.importing.draft import Answer, Choice, Options, Question
from assessment.io.importing.offer import Offer
from assessment.io.importing.roles import extent
from assessment.io.importing.series import Joined, Series
from assessment.io.raw import quoted
from assessment.io.tables import parse_columns
from assessment.io.vocabulary import USES, is_just_a_use, uses_named, words
from assessment.stock import Table
from assessment.stock.revisions import merged
from assessment.words import listed

KEY = "data.sample_size"
_WHICH_TABLE = "sample sizes"
_SIZE = re.compile(
    r"\b((effective |eff |input )?samp(le)? ?sizes?|n ?samp(le)?s?|(effective|eff|input) ?n|n ?(eff|effective|input)"
    r"|ess|n ?(fish|trips|aged)|tailles? (d |de l |des )?echantillons?"
    r"|tamanh?os? (de |da )?(la )?(muestra|amostra)s?)\b"
)
_BARE_SIZE = re.compile(r"\b(n|samples?)\b")
_AGES = re.compile(r"\b(ages?|agecomps?|edad(es)?|idades?)\b")
_LENGTHS = re.compile(r"\b(len|lengths?|lencomps?|longueurs?|tallas?|comprimentos?)\b")


class _Source(NamedTuple):
    """A column that gives a fleet's sample sizes."""

    offer: Offer
    column: Column


def _key(source: _Source) -> str:
    return f"{source.offer.key}: {source.column.name}"


def _plain(text: str) -> str:
    return " ".join(words(text))


def names_a_size(heading: str) -> bool:
    """Whether a column beside the ages is their sample size."""
    return bool(_SIZE.search(_plain(heading)) or _BARE_SIZE.fullmatch(_plain(heading)))


def is_table_of_sizes(offer: Offer) -> bool:
    """By its title, unless it also holds a catch or an index; or else by every one of its headings."""
    headings = [column.heading for column in offer.columns]
    if _SIZE.search(_plain(offer.title)):
        has_series = any(is_just_a_use(text) and not names_a_size(text) for text in headings)
        return not has_series and not ("and" in words(offer.title) and uses_named(offer.title))
    plain = list(map(_plain, headings))
    if _AGES.search(_plain(offer.title)) and _BARE_SIZE.search(_plain(offer.title)):
        return not any(re.search(r"\b\d+\b", text) for text in plain) and "n" in words(offer.title)
    return (
        bool(plain)
        and all(_SIZE.search(text) or re.match(r"n \w|.+ n$", text) for text in plain)
        and (
            not {"catch", "index", "effort"}
            & {use for text in (offer.title, *headings) for use in _firm_uses(text)}
        )
    )


def _firm_uses(text: str) -> list[str]:
    """A survey may have age samples, so that word alone does not make an index."""
    return list(uses_named(" ".join(word for word in words(text) if not word.startswith("survey"))))


def _is_of_ages(offer: Offer) -> bool:
    """Sample sizes are also kept for lengths and for catch rates."""
    title = _plain(offer.title)
    about_series = {"catch", "index", "effort"} & set(_firm_uses(title))
    return bool(_AGES.search(title)) or not (_LENGTHS.search(title) or about_series)


def _fleet_named(column: Column, offer: Offer, sampled: Collection[str]) -> str:
    """The fleet that the column names. A column that names nothing goes by the title, or is the only fleet's."""
    by_name = {"".join(words(fleet)): fleet for fleet in sampled}
    name = _plain(column.name)
    bare = _BARE_SIZE.sub("", _SIZE.sub("", name)).replace(" ", "")
    if fleet := by_name.get(name.replace(" ", "")) or by_name.get(bare):
        return fleet
    if bare not in ("", "value"):
        return ""
    titled = [fleet for fleet in sampled if f" {_plain(fleet)} " in f" {_plain(offer.title)} "]
    return max(titled, key=len, default=next(iter(sampled)) if len(sampled) == 1 else "")


def _in_tables(
    offers: list[Offer], sampled: Collection[str], joined: Joined, options: Options, choices: list[Choice]
) -> dict[str, list[_Source]]:
    sources: dict[str, list[_Source]] = {}
    labels = {fleet: f"Sample sizes of {fleet}" for fleet in sampled} | {"ignore": USES["ignore"]}
    for offer in (offer for offer in offers if offer.holds_sizes):
        left_out = []
        for column in (column for column in offer.columns if column.filled):
            key = _key(_Source(offer, column))
            guess = _fleet_named(column, offer, sampled) if _is_of_ages(offer) else ""
            fleet = options.choices.get(key, guess)
            fleet = fleet if fleet in sampled else "ignore"
            choices.append(Choice(key, offer.key, column.name, extent([column]), fleet, labels))
            if fleet in sampled:
                sources.setdefault(fleet, []).append(_Source(offer, column))
            else:
                left_out.append(quoted(column.name))
        if left_out:
            joined.keep(
                f"{offer.key}: Left out the sample sizes {listed(left_out)}, which are tied to no age table."
            )
    return sources


def _label(source: _Source, rivals: list[_Source]) -> str:
    """Its table, and its heading too if a rival is in the same table."""
    place = source.offer.raw.place()
    shares_a_table = sum(rival.offer.raw.place() == place for rival in rivals) > 1
    return f"{place}, {source.column.heading}" if shares_a_table else place


def _one_each(sources: Mapping[str, list[_Source]], joined: Joined, options: Options) -> dict[str, _Source]:
    """Asks which to use, for each set of tables that give the sizes of the same samples."""
    rivalries: dict[tuple[str, ...], list[str]] = {}
    for fleet, rivals in sources.items():
        rivalries.setdefault(tuple(_label(source, rivals) for source in rivals), []).append(fleet)
    in_doubt = [labels for labels in rivalries if len(labels) > 1]
    picked: dict[str, _Source] = {}
    for labels, fleets in rivalries.items():
        chosen = labels[0]
        if len(labels) > 1:
            name = _WHICH_TABLE if len(in_doubt) == 1 else f"{_WHICH_TABLE} of {fleets[0]}"
            chosen = options.choices.get(name, "")
            if chosen and chosen not in labels:
                joined.problems.append(
                    Problem(name, f"{quoted(chosen)} does not give them.", suggest(chosen, labels))
                )
                chosen = ""
            text = (
                f"The sample sizes of {listed(fleets)} are given more than once. Which are to weigh the ages?"
            )
            answers = tuple(Answer(label, label) for label in labels)
            where = listed(list(labels))
            joined.questions.append(
                Question("role", name, where, text, answers, chosen, may_move_the_catch=False)
            )
        if chosen:
            picked |= {fleet: sources[fleet][labels.index(chosen)] for fleet in fleets}
            joined.notes.append(f"{chosen}: Took the sample sizes of {listed(fleets)}, year by year.")
    return picked


def sample_size_table(
    offers: list[Offer],
    age_tables: Mapping[str, Offer],
    joined: Joined,
    options: Options,
    choices: list[Choice],
) -> Table | None:
    """The stock's table once the files are in. `age_tables` are those of the files, by fleet."""
    before = options.onto.data if options.onto else None
    sampled = list(dict.fromkeys([*(before.ages if before else ()), *age_tables]))
    sources = _in_tables(offers, sampled, joined, options, choices)
    for fleet, offer in age_tables.items():
        if beside := [_Source(offer, column) for column in offer.sizes if column.filled]:
            sources.setdefault(fleet, []).extend(beside)
    joined.tables[KEY] = []
    for fleet, picked in _one_each(sources, joined, options).items():
        passed_over = {_key(rival) for rival in sources[fleet] if rival is not picked}
        choices[:] = [choice for choice in choices if choice.key not in passed_over]
        offer, column = picked
        reading = parse_columns(offer, [column], "sample_size", options.decimal)
        joined.notes += reading.notes
        joined.problems += (replace(p, cell=p.cell and replace(p.cell, table=KEY)) for p in reading.problems)
        values = dict(zip(reading.table.rows, reading.table.columns[column.name], strict=True))
        joined.tables[KEY].append(Series(fleet, "ignore", values, offer, column, reading))
    old = before.sample_size if before else None
    new = joined.table(KEY)
    if old and options.replacing:  # the sizes of samples that have been replaced go with them
        gone = {*age_tables, *(new.columns if new else ())}
        kept = {fleet: sizes for fleet, sizes in old.columns.items() if fleet not in gone}
        old = Table(rows=old.rows, columns=kept) if kept else None
    return merged(old, new) if new else old
