"""The commands that analyse a stock."""

from typing import Annotated

import typer

import assessment
from assessment.cli.common import (
    AsJson,
    Bootstraps,
    Method,
    Seed,
    Settings,
    SkipChecks,
    StockName,
    load,
    print_notes,
    progress_bar,
    report,
    run_checks,
    verdict_lines,
)
from assessment.errors import InputError, Problem


def fit(stock: StockName, as_json: AsJson = False, seed: Seed = None, settings: Settings = None) -> None:
    """Fit the model: reference points, and the stock by year."""
    from assessment.analysis.study import CURVE_VARIANTS, Study
    from assessment.api.stocks import model_notes
    from assessment.figures import ages, effort, priors, tables

    with progress_bar("Fitting"):
        result = assessment.fit(load(stock, settings, seed=seed))
    if isinstance(result, assessment.EffortResult):
        variants = Study(result.stock).get(CURVE_VARIANTS)
        report(
            result, {"Estimates": effort.fits([result.fit]), "Other settings": effort.fits(variants)}, as_json
        )
        return
    if not as_json:
        print_notes(model_notes(result.stock))
    sheets = {"By year": tables.history(result.fit), "Indices": tables.index_fits(result.fit)}
    if result.fit.family.fits_age_samples:
        sheets["Parameters"] = tables.parameters(result.fit)
    sheets |= ages.weight_sheets(result.fit)
    if result.fit.family.priors:
        sheets["Priors"] = priors.sheet(result.fit)
    sheets[f"Estimates, with the state in {result.fit.years[-1]}"] = tables.estimates(result.fit)
    report(result, sheets, as_json)


def uncertainty(
    stock: StockName,
    bootstraps: Bootstraps = None,
    selectivity_noise: Annotated[
        bool, typer.Option("--selectivity-noise", help="Vary selectivity by year and age in each refit.")
    ] = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """CVs and 90% intervals, by bootstrap or from the posterior."""
    from assessment.figures import chains, tables

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps)
    with progress_bar("Drawing") as progress:
        result = assessment.uncertainty(loaded, selectivity_noise=selectivity_noise, progress=progress)
    title = (
        f"{len(result.draws.all_quantities['k']):,} {result.fit.family.draws.name}, seed {loaded.risk.seed}"
    )
    sheets = {"Chains": chains.convergence(result.fit, result.draws)} if result.chains else {}
    report(result, sheets | {title: tables.estimates(result.fit, {"": result.draws})}, as_json)


def risk(
    stock: StockName,
    method: Method = None,
    bootstraps: Bootstraps = None,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Project the stock's TAC trajectories, and show what each risks."""
    from assessment.figures import tables

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps, method=method)
    with progress_bar("Projecting") as progress:
        result = assessment.risk(loaded, progress=progress, checks=not skip_checks)
    run_checks(result)
    years, chosen = result.years, loaded.risk
    about = f"method ({chosen.method}), limit {100 * chosen.limit:g}% of unfished, seed {chosen.seed}"
    sheets = {
        f"In {years[position]}: {about}": tables.risk_indices(
            result.projections, position, loaded.unit, symbols=result.fit.family.symbols
        )
        for position in ((len(years) - 1) // 2, len(years) - 1)
    }
    report(result, sheets, as_json, verdict_lines(result))


def diagnose(
    stock: StockName,
    bootstraps: Bootstraps = None,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Check the fit: convergence, residuals, retrospective, hindcast, intervals and profiles."""
    from assessment.figures import assumptions, checks, priors

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps)
    with progress_bar("Checking") as progress:
        result = assessment.diagnose(loaded, progress=progress)
    sheets = {
        "Indices": checks.by_index(result.fit, result.refits),
        "Retrospective": checks.peels(result.fit, result.refits),
        "Likelihood profiles": checks.profile_intervals(result.fit, result.likelihood),
    }
    sheets |= assumptions.sheets(result.fit, result.assumptions)
    if result.priors:
        sheets["B/B_MSY under other priors"] = priors.influence_sheet(loaded, result.priors)
    sheets[checks.finding(result.checks)[0]] = checks.sheet(result.checks)
    report(result, sheets, as_json)


def sensitivity(
    stock: StockName,
    sweep: Annotated[
        str | None,
        typer.Option(metavar="KEY=FROM:TO:STEPS", help="Sweep one setting, in place of the stock's cases."),
    ] = None,
    bootstraps: Annotated[int | None, typer.Option(help="Refits for each case's CVs; 0 for no CVs.")] = None,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Fit every sensitivity case. One that fails is shown as failed."""
    from assessment.figures import effort
    from assessment.figures import sensitivity as figures

    loaded, cases = load(stock, settings, seed=seed), None
    if sweep:
        key, _, span = sweep.rpartition("=")
        try:
            first, last, steps = span.split(":")
            ends, count = (float(first), float(last)), int(steps)
        except ValueError:
            raise InputError(
                Problem("--sweep", f"'{sweep}' is not a sweep.", "Write model.steepness=0.5:0.9:5.")
            ) from None
        cases = assessment.sweep(key, *ends, count)
    with progress_bar("Fitting the cases") as progress:
        result = assessment.sensitivity(loaded, cases, bootstraps=bootstraps, progress=progress)
    if result.outcomes:
        headline, detail = figures.finding(result.summary, loaded.unit)
        lead = [f"{headline}.", detail, *figures.left_out(result.summary)]
        sheets = figures.sheets(result.summary, loaded.unit)
    else:
        lead = []
        _base, *variants = (
            case.fit for case in result.cases.values() if isinstance(case, assessment.EffortResult)
        )
        sheets = {"Cases": effort.fits(variants)}
    report(result, sheets, as_json, lead)
