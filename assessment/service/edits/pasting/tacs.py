"""A block pasted into the TAC grid, which has a row for each trajectory and the years across."""

from itertools import pairwise
from typing import Any

from assessment.analysis import trajectories
from assessment.io.layout import is_key_name
from assessment.io.numbers import is_missing, is_number, parse_key
from assessment.io.raw import quoted
from assessment.service.edits import trajectory_edits
from assessment.service.edits.pasting.block import Edited, Paste, refusal, split_block
from assessment.service.edits.pasting.numbers import Entry, read_numbers
from assessment.service.storage.analyses import Analysis


def tac_rows(analysis: Analysis) -> list[dict[str, Any]]:
    """The trajectories as `trajectory_edits.from_rows` takes them."""
    years = [str(year) for year in trajectories.projection_years(analysis.stock)]
    paths = trajectories.catch_paths(analysis.stock)
    return [{"name": name, **dict(zip(years, map(float, path), strict=True))} for name, path in paths.items()]


def with_tacs(analysis: Analysis, paste: Paste) -> Edited:
    """The years may run across or down. A row goes to the trajectory that it names, or adds one of that name."""
    years = trajectories.projection_years(analysis.stock).tolist()
    lines = _years_across([cells for cells in split_block(paste.text) if any(cells)], years)
    header = lines.pop(0) if _are_years(_after_label(lines[0]), years) and len(lines) > 1 else None
    named = all(_is_label(cells[0]) for cells in lines) and max(map(len, lines)) > 1
    names = list(trajectories.named_paths(analysis.stock))
    places: dict[tuple[str, int], str] = {}
    for offset, cells in enumerate(lines):
        # In the middle of the grid, text is more likely a bad cell than a new name.
        if named and (header or paste.column is None or cells[0] in names):
            name, cells = cells[0], cells[1:]
            if name.upper() == "TAC" and name not in names and len(lines) == 1:
                name = names[paste.row]
            first = years[0] if len(cells) == len(years) else years[paste.column or 0]
        elif paste.row + offset < len(names):
            name, first = names[paste.row + offset], years[paste.column or 0]
            cells = cells[1:] if header and not header[0].isdecimal() and not cells[0] else cells
        else:
            raise refusal("It runs past the last trajectory.", "Add some, or start each row with a name.")
        if any(other == name for other, _ in places):
            raise refusal(f"{quoted(name)} comes a second time.", "Give each trajectory once.")
        own_years = [parse_key(cell) or 0 for cell in _after_label(header)] if header else None
        for at, text in enumerate(cells):
            year = first + at if own_years is None else own_years[at] if at < len(own_years) else None
            if year is not None and year in years:
                places[name, year] = text
            elif text:
                what = f"{quoted(text)} would go outside the projected years, {years[0]} to {years[-1]}."
                raise refusal(what, "Copy just those years, or lengthen the horizon first.")
    recent = [trajectories.recent_catch(analysis.stock)]
    entries = [Entry(text, f"Trajectory '{name}', {year}", recent) for (name, year), text in places.items()]
    numbers, notes = read_numbers(entries, paste.decimal)
    if not any(number is not None for number in numbers):
        raise refusal("It holds no TAC.", "Copy some numbers.")
    new_names = list(dict.fromkeys(name for name, _ in places if name not in names))
    rows = tac_rows(analysis) + [{"name": name} for name in new_names]
    for name in new_names:
        analysis = trajectory_edits.with_new(analysis, name, recent)
    names += new_names
    for (name, year), number in zip(places, numbers, strict=True):
        rows[names.index(name)][str(year)] = number
    pasted = trajectory_edits.from_rows(analysis, rows, names.index(next(iter(places))[0]))
    return Edited(pasted, notes)


def _is_label(text: str) -> bool:
    return not is_number(text) and not is_missing(text)


def _after_label(cells: list[str]) -> list[str]:
    """A row of headings, less the corner above the names."""
    return [cell for cell in (cells if is_number(cells[0]) else cells[1:]) if cell]


def _are_years(cells: list[str], years: list[int]) -> bool:
    keys = [parse_key(cell) or 0 for cell in cells]
    return len(keys) > 1 and bool(set(keys) & set(years)) and all(b == a + 1 for a, b in pairwise(keys))


def _years_across(lines: list[list[str]], years: list[int]) -> list[list[str]]:
    """A block whose first column is the years is turned on its side."""
    first = [cells[0] for cells in lines]
    if not _are_years(_after_label(first), years) or not (is_number(first[0]) or is_key_name(first[0])):
        return lines
    width = max(map(len, lines))
    return [[cells[at] if at < len(cells) else "" for cells in lines] for at in range(width)]
