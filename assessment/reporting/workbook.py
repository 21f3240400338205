"""A study's tables as a workbook."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from assessment.analysis.diagnostics.checklist import FAILED_CHECK
from assessment.analysis.study import FINDING, PROJECTIONS, Study
from assessment.analysis.trajectories import projection_years
from assessment.figures import advice, tables
from assessment.figures.tables import Chance, Estimate, Sheet
from assessment.io.workbook_writing import Formatted, workbook_bytes
from assessment.reporting import contents, options
from assessment.words import Term


def as_workbook(study: Study, link: str = "", edits: Sequence[str] = ()) -> bytes:
    """Every table at full precision. A probability is shown as a percent, beside its Monte Carlo error."""
    sheets = {"About": contents.provenance(study, link), "Options": _options(study)}
    sheets |= {
        title: sheet for section in contents.sections(study).values() for title, sheet in section.items()
    }
    rows = {title: _formatted(sheet) for title, sheet in sheets.items()}
    finding = study.get(FINDING)
    rows["About"].append(["Advice", ". ".join(advice.finding(study.stock, finding))])
    if finding.tac is not None and not finding.unlimited:
        tac = Formatted(finding.tac, _number_format(tables.as_given(finding.tac)))
        rows["About"].append([f"Advised TAC ({study.stock.unit})", tac])
    rows["About"] += [
        ["Warning", flag.text] for flag in contents.flags(study) if flag.severe or flag.kind == FAILED_CHECK
    ]
    rows["About"] += [["Edits", text] for text in edits]
    rows["About"] += [["Caveat", text] for text in contents.caveats(study)]
    return workbook_bytes(rows)


def _options(study: Study) -> Sheet:
    """The brief's options, with each year's TAC as a number in place of the words."""
    chosen = options.options_of(study)
    summary = options.sheet(chosen)
    paths = {name: projection.tac.tolist() for name, projection in chosen.study.get(PROJECTIONS).items()}
    tacs = tables.tacs(paths, projection_years(chosen.study.stock), study.stock.unit)
    return replace(
        summary,
        columns=[
            summary.columns[0],
            *summary.columns[2:],
            *(year._replace(label=f"TAC in {year.label}") for year in tacs.columns[1:]),
        ],
        rows=[[name, *cells, *paths[name]] for name, _, *cells in summary.rows],
    )


def _formatted(sheet: Sheet) -> list[list[Any]]:
    """As `Sheet.saved`, with each number in the format in which a page shows it."""
    header, *saved = sheet.saved()
    has_spread = [
        any(isinstance(cell, Estimate | Chance) for cell in column)
        for column in zip(*sheet.rows, strict=True)
    ]
    rows = [header]
    for values, cells in zip(saved, sheet.rows, strict=True):
        formats = [
            number_format
            for term, cell, is_paired in zip(sheet.columns, cells, has_spread, strict=True)
            for number_format in _formats(term, cell, is_paired)
        ]
        rows.append(
            [
                Formatted(value, number_format) if isinstance(value, int | float) else value
                for value, number_format in zip(values, formats, strict=True)
            ]
        )
    return rows


def _formats(term: Term, cell: Any, is_paired: bool) -> Iterator[str]:
    """That of a cell's value, and that of its CV or error if its column has those."""
    value = cell.value if isinstance(cell, Estimate | Chance) else cell
    is_shown = isinstance(value, int | float) and math.isfinite(value)
    yield _number_format(term.show(value)) if is_shown else "General"
    if is_paired:
        yield "0.0%"


def _number_format(shown: str) -> str:
    """The spreadsheet's format that has the decimals, separators and percent sign of this text."""
    if "e" in shown:
        return "0.00E+00"
    decimals = re.search(r"\.\d+", shown)
    whole = "#,##0" if "," in shown else "0"
    fraction = "." + "0" * (len(decimals[0]) - 1) if decimals else ""
    return whole + fraction + ("%" if shown.endswith("%") else "")
