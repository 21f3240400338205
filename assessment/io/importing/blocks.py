"""Tables that stand side by side, each with a year column of its own."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from assessment.io.importing.draft import Answer, Question
from assessment.io.importing.headings import YEAR_WORDS, has_word
from assessment.io.importing.shapes import calendar_year, runs_through_years
from assessment.io.layout import is_key_name
from assessment.io.names import fold, header_name
from assessment.io.numbers import is_missing, is_number
from assessment.io.raw import RawRow, RawTable, quoted, raw_row
from assessment.io.vocabulary import words

YEARS_ROLE = "year"


class Block(NamedTuple):
    raw: RawTable
    header: RawRow
    year_column: int


def side_by_side(
    raw: RawTable, header: RawRow, key_column: int, choices: Mapping[str, str]
) -> tuple[list[Block], list[Question]]:
    """As `timeC, obsC, timeI, obsI`; or, with each year column after its values, `obsC, timeC, obsI, timeI`."""
    body = [row for row in raw.rows if row.number > header.number and any(map(is_number, row.cells))]
    dated = [at for at in range(len(header.cells)) if at == key_column or _holds_years(header, body, at)]
    if paired := _paired_by_name(header, dated):
        return [_block(raw, header, columns, 0) for columns in paired], []
    dated = [at for at in dated if at == key_column or (at - 1 not in dated and at + 1 != key_column)]
    valued = [at for at in range(len(header.cells)) if at not in dated and header.cell(at) != ""]
    valued = [at for at in valued if any(is_number(row.cell(at)) for row in body)]
    if len(dated) < 2 or not valued or header.cell(dated[0]) == "":
        return [Block(raw, header, key_column)], []
    years_last = valued[0] < dated[0] and valued[-1] < dated[-1]
    chosen = {fold(name): role for name, role in choices.items()}
    cuts, keys, questions = [0], [dated[0]], []
    for before, at in pairwise(dated):
        name = header_name(header.cell(at))
        start = before + 1 if years_last else at - 1 if at > valued[-1] else at
        values_at = next((column for column in valued if column >= start), at)
        verdict = (
            _is_its_own(header, body, dated[0], at, values_at) if start > before + 1 or years_last else False
        )
        if verdict is None:
            answer = chosen.get(fold(name), "")
            text = f"{quoted(name)} runs like years. Are they the years of {quoted(header.cell(values_at))}?"
            answers = (
                Answer(YEARS_ROLE, "Yes"),
                Answer("ignore", f"No: those are in {quoted(header.cell(dated[0]))}"),
            )
            questions.append(Question("role", name, raw.place(), text, answers, answer))
            verdict = answer == YEARS_ROLE
        if verdict:
            cuts.append(start)
            keys.append(at)
    if len(cuts) == 1:
        return [Block(raw, header, key_column)], questions
    ends = [*cuts[1:], max(len(row.cells) for row in raw.rows)]
    spans = zip(cuts, ends, keys, strict=True)
    return [_block(raw, header, range(start, end), key - start) for start, end, key in spans], questions


def _block(raw: RawTable, header: RawRow, columns: Sequence[int], year_column: int) -> Block:
    parts = (raw_row(row.number, map(row.cell, columns)) for row in raw.rows if row.number >= header.number)
    rows = tuple(row for row in parts if row and not all(map(is_missing, row.cells)))
    return Block(replace(raw, rows=rows), rows[0], year_column)


def _paired_by_name(header: RawRow, dated: list[int]) -> list[list[int]]:
    """Each year column with its series, if their names end alike throughout, as SPiCT's `timeI1` and `obsI1` do."""
    names = {
        at: re.sub(r"\W", "", fold(header_name(cell))) for at, cell in enumerate(header.cells) if cell != ""
    }
    endings = {re.sub(r"^(time|year|yr)|(time|year|yr)$", "", names.get(at, "")): [at] for at in dated}
    for at in (at for at in names if at not in dated):
        if (ending := re.sub("^(obs|stdevfac|cv|se)", "", names[at])) not in endings:
            return []
        endings[ending].append(at)
    whole = len(endings) == len(dated) > 1 and all(len(columns) > 1 for columns in endings.values())
    return list(endings.values()) if whole else []


def _holds_years(header: RawRow, body: list[RawRow], at: int) -> bool:
    cells = [row.cell(at) for row in body if not is_missing(row.cell(at))]
    if is_key_name(header.cell(at)):
        return True
    if has_word(header_name(header.cell(at)), YEAR_WORDS):
        return all(map(calendar_year, cells)) and len(set(cells)) > 1
    in_order = all((calendar_year(a) or 0) < (calendar_year(b) or 0) for a, b in pairwise(cells))
    return len(cells) >= 5 and in_order and runs_through_years(cells, most_step=3)


def _is_its_own(header: RawRow, body: list[RawRow], first: int, at: int, values_at: int) -> bool | None:
    """Whether the column `at` gives the years of the column `own`; `None` if that is in doubt and matters."""
    name, series = (words(header_name(header.cell(column))) for column in (at, values_at))
    rows = [row for row in body if not is_missing(row.cell(values_at))]
    if is_key_name(header.cell(at)):
        return True
    if all(row.cell(at) == row.cell(first) for row in rows):
        return False
    dates_every_value = all(calendar_year(row.cell(at)) for row in rows)
    years = [row.cell(at) for row in body if not is_missing(row.cell(at))]
    if not dates_every_value or len(set(years)) < len(years) / 2:
        return False
    same_years = all(calendar_year(row.cell(at)) == calendar_year(row.cell(first)) for row in rows)
    other_length = len(years) != sum(not is_missing(row.cell(first)) for row in body)
    is_named_for_it = has_word(" ".join(name), YEAR_WORDS) and any(
        word in series for word in name if not word.isdigit()
    )
    is_renamed_by_r = header_name(header.cell(at)).startswith(f"{header_name(header.cell(first))}.")
    is_renamed_by_r = is_renamed_by_r and name[-1].isdigit()
    return (
        True
        if same_years or (other_length and len(years) == len(rows)) or is_named_for_it or is_renamed_by_r
        else None
    )
