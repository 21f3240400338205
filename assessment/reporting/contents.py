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
from assessment.analysis.trajectories import projection_years
from assessment.figures import advice, ages, chains, checks, priors, recruitment, sensitivity, tables
from assessment.figures.tables import Sheet, label
from assessment.figures.words import INDICES, SIMULATED
from assessment.models import Flag
from assessment.version import VERSION

MOST_OPTIONS = 9
_BRIEF_INDICES = ("mean_catch", "risk", "p_green", "years_to_rebuild")
_UNCOVERED = (
    "The chances cover noise in the data and the chance events simulated. They do not cover wrong catches, "
    "wrong biology or a wrong model."
)
_WHOSE_NUMBERS = (
    "The largest TAC and the strategy matrix are for the weighted set. Every other number is the base case's, "
    "unless its heading names another."
)


def _has_weighted_set(study: Study) -> bool:
    return any(study.stock.robustness.values())


def results(study: Study) -> list[Definition[Any]]:
    """All that a report shows. The status always has its draws, whichever method the projections use."""
    shown: list[Definition[Any]] = [DRAWS, FAILED_CHECKS, PROJECTIONS, FINDING, MATRIX, CASE_FITS]
    return [*shown, *ROBUSTNESS.warned_by(study)] if _has_weighted_set(study) else shown


def flags(study: Study) -> list[Flag]:
    """A case that only the annex rests on is no reason to doubt the brief, so its warnings are never severe."""
    of_the_brief = study.flags(DRAWS, PROJECTIONS, FINDING)
    of_the_annex = study.flags(ROBUSTNESS) if _has_weighted_set(study) else ()
    return [
        *of_the_brief,
        *(replace(flag, severe=False, in_brief=False) for flag in of_the_annex if flag not in of_the_brief),
    ]


def options(study: Study) -> Sheet:
    """The first scenarios in a few columns, for the brief.

    Under advice from a weighted set, that set's chances come first, and every heading says whose number it is.
    """
    stock, projections = study.stock, study.get(PROJECTIONS)
    indices = tables.risk_indices(projections, -1, stock.unit, _BRIEF_INDICES, study.family.symbols)
    columns = list(indices.columns[1:])
    weighted_indices = COMPARED if advice_is_weighted(stock) else ()
    if weighted_indices:
        columns = [
            *(INDICES[key]._replace(label=f"Weighted set: {INDICES[key].label}") for key in weighted_indices),
            *(column._replace(label=f"Base case: {column.label}") for column in columns),
        ]
    rows = [
        [
            name,
            advice.described(stock, name, projections[name], study.get(FIT)),
            *(advice.weighted_chance(stock, study.get(ROBUSTNESS), key, name) for key in weighted_indices),
            *cells,
        ]
        for name, *cells in indices.rows[:MOST_OPTIONS]
    ]
    return Sheet([label("Option"), label(f"TAC ({stock.unit})"), *columns], rows, stock.unit)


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
    simulations = simulation_count(study.model, stock.risk)
    rows = [
        ["Stock", stock.name],
        ["Data", source.strip() or "No source is given."],
        ["Model", family.title],
        ["Risk method", f"({stock.risk.method}) {methods_of(family)[stock.risk.method].label}"],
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
    return {
        "Projections of the base case" if weighted else "Projections": {
            f"Indices in {years[-1]}": tables.risk_indices(
                projections, -1, stock.unit, symbols=study.family.symbols
            ),
            "TACs (for a rule, their mean)": tables.tacs(tacs, years, stock.unit),
        },
        "Strategy matrix of the weighted set" if weighted else "Strategy matrix": {
            f"{advice.matrix_titles(stock)[name]}, %": advice.matrix(stock, study.get(MATRIX), name)
            for name in MATRICES[::-1]
        },
        "The fit": _fit_sheets(study),
        "Sensitivity": _case_sheets(study),
        "Data": tables.inputs(stock),
    }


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
