"""The tables and sentences of a report, which the HTML file and the workbook share."""

from assessment.analysis.advice import MATRICES
from assessment.analysis.robustness import COMPARED
from assessment.analysis.simulation import methods_of, simulation_count
from assessment.figures import advice, ages, chains, checks, sensitivity, status, tables
from assessment.figures.tables import Sheet, label
from assessment.figures.words import INDICES, SIMULATED
from assessment.models.catch_at_age.model import CatchAtAge
from assessment.reporting.dossier import Dossier
from assessment.version import VERSION

MOST_OPTIONS = 9

_OF_THE_BRIEF = ("mean_catch", "risk", "p_green", "years_to_rebuild")
_UNCOVERED = (
    "The chances cover noise in the data and the chance events simulated. They do not cover wrong catches, "
    "wrong biology or a wrong model."
)


def options(dossier: Dossier) -> Sheet:
    """The first scenarios in a few columns, for the brief."""
    whole = tables.risk_indices(
        dossier.projections, -1, dossier.stock.unit, _OF_THE_BRIEF, dossier.stock.model_type
    )
    rows = [
        [name, advice.described(dossier.stock, name, dossier.projections[name], dossier.fit), *cells]
        for name, *cells in whole.rows[:MOST_OPTIONS]
    ]
    return Sheet(
        [label("Option"), label(f"TAC ({dossier.stock.unit})"), *whole.columns[1:]], rows, whole.unit
    )


def caveats(dossier: Dossier) -> list[str]:
    """The gravest first. Flags that make the numbers unfit for advice stand above the brief, not here."""
    failed = [
        f"Failed check, {c.title.lower()}: {checks.consequence(c)}."
        for c in dossier.checks
        if c.outcome == "fail"
    ]
    warned = [checks.consequence(check) for check in dossier.checks if check.outcome == "warn"]
    headline, detail = sensitivity.finding(dossier.cases, dossier.stock.unit)
    flags = (*dossier.flags, *status.unseen(dossier.fit))
    notes = [flag.text for flag in flags if flag.kind in ("no_chance", "no_refit", "overdispersed", "narrow")]
    return [
        *[SIMULATED] * dossier.stock.simulated,
        *failed,
        *[f"Warning: {'; '.join(warned)}."] * bool(warned),
        f"With other assumptions: {headline[0].lower()}{headline[1:]}. {detail}",
        *notes,
        _UNCOVERED,
    ]


def provenance(dossier: Dossier, link: str) -> Sheet:
    stock, model = dossier.stock, dossier.fit.model
    rows = [
        ["Stock", stock.name],
        ["Data", " ".join([SIMULATED] * stock.simulated + [stock.source]).strip() or "No source is given."],
        ["Model", model.title],
        ["Risk method", f"({stock.risk.method}) {methods_of(model)[stock.risk.method].label}"],
        [
            "Simulations",
            f"{simulation_count(model, stock.risk):,}, with {len(dossier.draws):,} {model.draws_name}",
        ],
        ["Seed", str(stock.risk.seed)],
        ["Version", f"Germon {VERSION}"],
        ["Link", link or "None: this report was made outside the dashboard."],
    ]
    return Sheet([label("Item"), label("Value")], rows, "")


def sections(dossier: Dossier) -> dict[str, dict[str, Sheet]]:
    """Every table of the annex, by section and title."""
    stock, fit, year = dossier.stock, dossier.fit, dossier.years[-1]
    tacs = {name: projection.tac.tolist() for name, projection in dossier.projections.items()}
    found = {
        "Projections": {
            f"Indices in {year}": tables.risk_indices(
                dossier.projections, -1, stock.unit, model_type=stock.model_type
            ),
            "TACs (for a rule, their mean)": tables.tacs(tacs, dossier.years, stock.unit),
        },
        "Strategy matrix": {
            f"{advice.matrix_titles(stock)[name]}, %": advice.matrix(stock, dossier.matrix, name)
            for name in MATRICES[::-1]
        },
        "The fit": {
            "Estimates": tables.estimates(fit, {"": dossier.draws}),
            "Checklist": checks.sheet(dossier.checks),
            "Parameters": chains.convergence(fit, dossier.draws)
            if dossier.draws.chains
            else tables.parameters(fit),
            "Index fits": tables.index_fits(fit),
            "Tests by index": checks.by_index(fit, dossier.refits),
            "Retrospective": checks.peels(fit, dossier.refits),
            "The stock by year": tables.history(fit),
        },
        "Sensitivity": {"Cases": sensitivity.table(dossier.cases, stock.unit)},
        "Data": tables.inputs(stock),
    }
    if isinstance(fit.model, CatchAtAge):
        found["The fit"] |= {
            "Age weights": ages.sample_weights(fit.model, fit),
            "Index weights": ages.index_weights(fit.model, fit),
        }
    for index in COMPARED if dossier.robustness else ():
        assert dossier.robustness is not None
        found["Sensitivity"][f"{INDICES[index].label} by case"] = advice.robustness(
            stock, dossier.robustness, index
        )
    return found
