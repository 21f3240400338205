"""The sensitivity cases in sentences and tables."""

from collections.abc import Iterator
from typing import Any

from assessment.analysis.case_table import CaseRow, CaseTable, Sweep
from assessment.analysis.cases import BASE
from assessment.analysis.comparing.wording import few
from assessment.analysis.sensitivity import QUANTITIES
from assessment.figures.tables import Estimate, Sheet, label
from assessment.models import FAMILIES
from assessment.models.family import terms_in
from assessment.words import USUAL_SYMBOLS, Term, amount

SHOWN = (*QUANTITIES, "f_over_fmsy")
"""The quantities of the table, each of which can be charted."""

_STATUS = "b_over_bmsy"
_AIC = Term(
    "ΔAIC", "Below zero fits better than the base. Blank where the data differ.", show="{:+z.1f}".format
)
_SAME_AS_BASE = "The base already has its settings."
_IGNORED = "This model ignores what it changes."


def other_year(table: CaseTable, name: str) -> int | None:
    """The year of a case's status, if that is not the base's."""
    year, base_year = table.rows[name].last_year, table.rows[BASE].last_year
    return year if year and base_year and year != base_year else None


def _is_overfished(row: CaseRow) -> bool:
    return row.quantities[_STATUS] < 1


def _status(table: CaseTable, name: str) -> str:
    """As `0.76 (Ricker)`, with all that must be known to read that number."""
    row = table.rows[name]
    notes = [name]
    if year := other_year(table, name):
        notes.append(f"in {year}")
    if row.misnamed:
        notes.append("a misleading name")
    if _STATUS in row.printed:
        notes.append(f"not as in its paper, which prints {row.printed[_STATUS]:.2f}")
    return f"{row.quantities[_STATUS]:.2f} ({'; '.join(notes)})"


def finding(table: CaseTable, unit: str) -> tuple[str, str]:
    """A headline, and the sentences that support it.

    It counts the sound cases outside any sweep. If they all agree and another does not, the headline says so.
    """
    steps = table.steps
    counted = {name: row for name, row in table.fitted.items() if row.sound and name not in steps}
    finished = not any(row.pending for row in table.rows.values())
    if len(counted) <= 1 and not finished:
        return "The cases are being fitted", ""
    if not counted:
        return "No case has given a sound fit", "The table says why."
    verdicts = {_is_overfished(row) for row in counted.values()}
    dissenting = [name for name, row in table.fitted.items() if _is_overfished(row) not in verdicts]
    headline = _count(list(counted.values()))
    if not finished:
        headline = f"{headline} so far"
    if dissenting:
        headline = f"{headline}, but {_dissent(dissenting, steps)}"
    sentences = [
        *_ranges(table, counted, unit),
        *(_sweep_sentence(table, sweep) for sweep in table.sweeps),
        *_uncounted(table, dissenting),
    ]
    return headline, " ".join(filter(None, sentences))


def _count(rows: list[CaseRow]) -> str:
    overfished = sum(map(_is_overfished, rows))
    if len(rows) == 1 and overfished:
        return "The stock is overfished in the one case counted"
    if len(rows) == 1:
        return "The stock is not overfished in the one case counted"
    if overfished == 0:
        return f"The stock is overfished in none of the {len(rows)} cases"
    if overfished == len(rows):
        return f"The stock is overfished in all {len(rows)} cases"
    return f"The stock is overfished in {overfished} of {len(rows)} cases"


def _dissent(names: list[str], steps: set[str]) -> str:
    cases = sum(name not in steps for name in names)
    if cases == 0:
        return "part of a sweep disagrees"
    if cases < len(names):
        return "a sweep and a fit that cannot be trusted disagree"
    if cases == 1:
        return "a fit that cannot be trusted disagrees"
    return f"{cases} fits that cannot be trusted disagree"


def _ranges(table: CaseTable, counted: dict[str, CaseRow], unit: str) -> Iterator[str]:
    worst, *others = sorted(counted, key=lambda name: counted[name].quantities[_STATUS])
    yields = sorted(counted, key=lambda name: counted[name].quantities["msy"])
    if not others:
        yield f"B/B_MSY is {_status(table, worst)}."
        return
    yield f"B/B_MSY runs from {_status(table, worst)} to {_status(table, others[-1])}."
    lowest, highest = (_msy(counted[name], unit) for name in (yields[0], yields[-1]))
    yield f"MSY runs from {lowest} to {highest}."
    if of_other_years := [_status(table, name) for name in others[:-1] if other_year(table, name)]:
        yield f"Counted, though for another year: {few(of_other_years)}."


def _msy(row: CaseRow, unit: str) -> str:
    text = f"{amount(row.quantities['msy'])} {unit}"
    return f"{text} (the paper prints {amount(row.printed['msy'])})" if "msy" in row.printed else text


def sweep_title(sweep: Sweep) -> str:
    values = list(sweep.values.values())
    return f"{sweep.label} from {values[0]:g} to {values[-1]:g}"


def _sweep_sentence(table: CaseTable, sweep: Sweep) -> str:
    names = [name for name in sweep.values if table.rows[name].sound]
    if not names:
        return ""
    names.sort(key=lambda name: table.rows[name].quantities[_STATUS])
    return (
        f"In the sweep of {sweep_title(sweep)}, which is not counted, "
        f"B/B_MSY runs from {_status(table, names[0])} to {_status(table, names[-1])}."
    )


def _uncounted(table: CaseTable, dissenting: list[str]) -> Iterator[str]:
    """Those that disagree come first, so that a long list never cuts them off."""
    unsound = [name for name, row in table.fitted.items() if not row.sound]
    unsound.sort(key=lambda name: name not in dissenting)
    if unsound:
        yield f"Not counted, because the fit cannot be trusted: {few(_status(table, name) for name in unsound)}."
    if failed := [name for name, row in table.rows.items() if row.failure]:
        yield f"Failed: {few(failed)}."


def left_out(table: CaseTable) -> list[str]:
    """A sentence for each kind of case that has no row."""
    sentences = []
    if table.same_as_base:
        sentences.append(
            f"Not shown, because the base already has their settings: {'; '.join(table.same_as_base)}."
        )
    if table.ignored:
        sentences.append(
            f"Not shown, because this model ignores what they change: {'; '.join(table.ignored)}."
        )
    return sentences


def _state(table: CaseTable, name: str, several_families: bool) -> str:
    """What the table says of a case; nothing if all is well."""
    row = table.rows[name]
    if not row.quantities:
        return "Failed" if row.failure else "To come"
    notes = []
    if row.trouble:
        notes.append("CVs unreliable" if row.sound else "Unreliable")
    if year := other_year(table, name):
        notes.append(f"Status in {year}")
    if row.misnamed:
        notes.append("Misleading name")
    if row.printed:
        notes.append("Not as in its paper")
    if several_families and (biomass_note := FAMILIES[row.family].biomass_note):
        notes.append(biomass_note)
    return "; ".join(notes)


def estimates(table: CaseTable, unit: str, sweep: Sweep | None = None) -> Sheet:
    """Punt et al. (1994), Tables 3 and 4: a row for each case outside the sweeps, or for each step of one."""
    families = {row.family for row in table.fitted.values()}
    terms = FAMILIES[next(iter(families))].terms if len(families) == 1 else terms_in(USUAL_SYMBOLS)
    rows = []
    for name in names_in(table, sweep):
        row = table.rows[name]
        cells: list[Any] = [None] * len(SHOWN)
        if row.quantities:
            cells = [
                Estimate(row.quantities[key], row.cv[key]) if row.cv else row.quantities[key] for key in SHOWN
            ]
        heading = f"{sweep.values[name]:g}" if sweep else name
        rows.append([heading, *cells, row.delta_aic, _state(table, name, len(families) > 1)])
    first = label(sweep.label if sweep else "Case")
    return Sheet([first, *(terms[key] for key in SHOWN), _AIC, label("State")], rows, unit)


def names_in(table: CaseTable, sweep: Sweep | None = None) -> list[str]:
    """The steps of one sweep, or else the cases that are in none."""
    steps = table.steps
    return list(sweep.values) if sweep else [name for name in table.rows if name not in steps]


def changes(table: CaseTable) -> Sheet:
    """What each case and each sweep changes, with the cases that have no estimates of their own."""
    rows = [
        [name, " ".join(filter(None, [table.rows[name].changes, table.rows[name].paper_note]))]
        for name in names_in(table)
        if name != BASE
    ]
    rows += [
        [f"Sweep {number}", f"{sweep_title(sweep)}, in {len(sweep.values)} steps. {sweep.others}".strip()]
        for number, sweep in enumerate(table.sweeps, start=1)
    ]
    rows += [[name, _SAME_AS_BASE] for name in table.same_as_base]
    rows += [[name, _IGNORED] for name in table.ignored]
    return Sheet([label("Case"), label("What it changes")], rows, "")


def sheets(table: CaseTable, unit: str) -> dict[str, Sheet]:
    """Every table, by title, for the command and the report."""
    of_sweeps = {
        f"Sweep {number}": estimates(table, unit, sweep) for number, sweep in enumerate(table.sweeps, start=1)
    }
    return {"Cases": estimates(table, unit), **of_sweeps, "What the cases change": changes(table)}
