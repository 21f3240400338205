"""The tables and sentences of a report, which the HTML file and the workbook share."""

from dataclasses import replace
from typing import Any

from assessment.analysis.advice import MATRICES
from assessment.analysis.diagnostics.checklist import FAILED_CHECK
from assessment.analysis.robustness import COMPARED, advice_is_weighted
from assessment.analysis.simulation import methods_of, simulation_count
from assessment.analysis.study import (
    CASE_FITS,
    CHECKS,
    DRAWS,
    EVALUATION,
    FINDING,
    FIT,
    MATRIX,
    PRIOR_INFLUENCE,
    PROJECTIONS,
    REFITS,
    ROBUSTNESS,
    Study,
)
from assessment.analysis.study.advising import FAILED_CHECKS
from assessment.analysis.study.definition import Definition
from assessment.analysis.study.evaluating import check_loop
from assessment.analysis.trajectories import projection_years
from assessment.errors import InputError
from assessment.figures import advice, ages, chains, checks, priors, recruitment, sensitivity, tables
from assessment.figures.closed_loop import summary
from assessment.figures.messages import in_words
from assessment.figures.tables import Sheet, label
from assessment.figures.words import INDICES, SIMULATED
from assessment.models import Flag
from assessment.version import VERSION

_UNCOVERED = (
    "The chances cover noise in the data and the chance events simulated. They do not cover wrong catches, "
    "wrong biology or a wrong model."
)
_ALLOWED_FOR = "{label}. This is method ({method}) of Punt, Butterworth & Penney (1994)."
_WHOSE_NUMBERS = (
    "The largest TAC and the strategy matrix are for the weighted set. Every other number is the base case's, "
    "unless its heading names another."
)


def _has_weighted_set(study: Study) -> bool:
    return any(study.stock.robustness.values())


def results(study: Study) -> list[Definition[Any]]:
    """All that a report shows. The status always has its draws, whichever method the projections use."""
    shown: list[Definition[Any]] = [DRAWS, FAILED_CHECKS, PROJECTIONS, FINDING, MATRIX, CASE_FITS]
    if study.stock.rules and not why_no_closed_loop(study):
        shown.append(EVALUATION)
    return [*shown, *ROBUSTNESS.warned_by(study)] if _has_weighted_set(study) else shown


def why_no_closed_loop(study: Study) -> list[str]:
    """A report is still written for a stock whose closed loop is past a cap."""
    try:
        check_loop(study)
    except InputError as error:
        return in_words(error.problems, study.stock)
    return []


def closed_loop_sheets(study: Study) -> dict[str, Sheet]:
    if EVALUATION not in results(study):
        return {}
    return summary.sheets(study.stock, study.get(EVALUATION))


def flags(study: Study) -> list[Flag]:
    """A case that only the annex rests on is no reason to doubt the brief, so its warnings are never severe."""
    of_the_brief = study.flags(DRAWS, PROJECTIONS, FINDING)
    of_the_annex = study.flags(ROBUSTNESS) if _has_weighted_set(study) else ()
    return [
        *of_the_brief,
        *(replace(flag, severe=False, in_brief=False) for flag in of_the_annex if flag not in of_the_brief),
    ]


def caveats(study: Study) -> list[str]:
    """The gravest first. Flags that make the numbers unfit for advice stand above the brief, not here."""
    lines = [SIMULATED] if study.stock.simulated else []
    checklist = study.get(CHECKS) if study.checks else []
    lines += [
        f"Failed check, {check.title.lower()}: {check.consequence}."
        for check in checklist
        if check.outcome == "fail"
    ]
    of_the_base = study.get(FAILED_CHECKS)
    if any(flag.kind == FAILED_CHECK and flag not in of_the_base for flag in study.flags(FINDING)):
        lines.append("Other cases of the weighted set fail checks; the annex lists them.")
    if warned := [check.consequence for check in checklist if check.outcome == "warn"]:
        lines.append(f"Warning: {'; '.join(warned)}.")
    headline, detail = sensitivity.finding(study.get(CASE_FITS), study.stock.unit)
    lines.append(f"With other assumptions: {headline[0].lower()}{headline[1:]}. {detail}")
    return [*lines, *(flag.text for flag in flags(study) if flag.in_brief), _UNCOVERED]


def provenance(study: Study, link: str) -> Sheet:
    stock, family = study.stock, study.family
    source = f"{SIMULATED} {stock.source}" if stock.simulated else stock.source
    method = methods_of(family)[stock.risk.method]
    simulations = simulation_count(study.model, stock.risk)
    rows = [
        ["Stock", stock.name],
        ["Data", source.strip() or "No source is given."],
        ["Model", family.title],
        ["What the chances allow for", _ALLOWED_FOR.format(method=stock.risk.method, label=method.label)],
        ["Simulations", f"{simulations:,}, with {len(study.get(DRAWS)):,} {family.draws.name}"],
        ["Seed", str(stock.risk.seed)],
        ["Version", f"Germon {VERSION}"],
        ["Link", link or "None: this report was made outside the dashboard."],
    ]
    if advice_is_weighted(stock):
        rows.insert(3, ["Cases", _WHOSE_NUMBERS])
    return Sheet([label("Item"), label("Value")], rows, "")


def sections(study: Study) -> dict[str, dict[str, Sheet]]:
    """Every table of the annex, by section and title."""
    stock, projections = study.stock, study.get(PROJECTIONS)
    years = projection_years(stock)
    tacs = {name: projection.tac.tolist() for name, projection in projections.items()}
    weighted = advice_is_weighted(stock)
    by_section = {
        "Projections of the base case" if weighted else "Projections": {
            f"Performance in {years[-1]}": tables.risk_indices(
                projections, -1, stock.unit, symbols=study.family.symbols
            ),
            "TACs (for a rule, their mean)": tables.tacs(tacs, years, stock.unit),
        },
        "Strategy matrix of the weighted set" if weighted else "Strategy matrix": {
            advice.matrix_titles(stock)[name].partition(":")[0]: advice.matrix(stock, study.get(MATRIX), name)
            for name in MATRICES[::-1]
        },
        "Harvest rules in a closed loop": closed_loop_sheets(study),
        "The fit": _fit_sheets(study),
        "Sensitivity": _case_sheets(study),
        "Data": tables.inputs(stock),
    }
    return {heading: sheets for heading, sheets in by_section.items() if sheets}


def _fit_sheets(study: Study) -> dict[str, Sheet]:
    fit, draws = study.get(FIT), study.get(DRAWS)
    sheets = {"Estimates": tables.estimates(fit, {"": draws})}
    if study.checks:
        sheets["Checklist"] = checks.sheet(study.get(CHECKS))
    sheets["Parameters"] = chains.convergence(fit, draws) if draws.chains else tables.parameters(fit)
    if study.family.priors:
        sheets["Priors"] = priors.sheet(fit)
    if study.family.priors and study.checks:
        sheets["Status under other priors"] = priors.influence_sheet(study.stock, study.get(PRIOR_INFLUENCE))
    sheets["Index fits"] = tables.index_fits(fit)
    if study.checks:
        sheets["Tests by index"] = checks.by_index(fit, study.get(REFITS))
        sheets["Retrospective"] = checks.peels(fit, study.get(REFITS))
    sheets |= {"The stock by year": tables.history(fit)} | ages.weight_sheets(fit)
    if study.family.has_year_classes:
        sheets["Recruits by year"] = recruitment.by_year_sheet(fit, draws)
    return {title: sheet for title, sheet in sheets.items() if sheet.rows}


def _case_sheets(study: Study) -> dict[str, Sheet]:
    sheets = sensitivity.sheets(study.get(CASE_FITS), study.stock.unit)
    for index in COMPARED if _has_weighted_set(study) else ():
        sheets[f"{INDICES[index].label} by case"] = advice.robustness(
            study.stock, study.get(ROBUSTNESS), index
        )
    return sheets
