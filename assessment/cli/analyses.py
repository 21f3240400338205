"""The commands that analyse a stock."""

from typing import Annotated

import typer

import assessment
from assessment.cli.common import AsJson, Bootstraps, Seed, Settings, StockName, load, progress_bar, report


def fit(stock: StockName, as_json: AsJson = False, seed: Seed = None, settings: Settings = None) -> None:
    """Fit the model: reference points, and the stock by year."""
    from assessment.figures import tables

    with progress_bar("Fitting"):
        result = assessment.fit(load(stock, settings, seed=seed))
    sheets = {
        "By year": tables.history(result.fit),
        "Indices": tables.index_fits(result.fit),
        f"Estimates, with the state in {result.fit.years[-1]}": tables.estimates(result.fit),
    }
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
    """Bootstrap the fit: CVs and 90% intervals."""
    from assessment.figures import tables

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps)
    with progress_bar("Bootstrapping") as progress:
        result = assessment.uncertainty(loaded, selectivity_noise=selectivity_noise, progress=progress)
    title = f"{len(result.draws):,} bootstraps, seed {loaded.risk.seed}"
    report(result, {title: tables.estimates(result.fit, {"": result.draws})}, as_json)


def risk(
    stock: StockName,
    method: Annotated[
        str | None,
        typer.Option(
            metavar="a|b|c|d",
            help="a: best fit; b: and random recruitment; c: and selectivity; d (default): and the bootstrap.",
        ),
    ] = None,
    bootstraps: Bootstraps = None,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Project the stock's TAC trajectories, and show what each risks."""
    from assessment.figures import tables

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps, method=method)
    with progress_bar("Projecting") as progress:
        result = assessment.risk(loaded, progress=progress)
    years, chosen = result.years, loaded.risk
    about = f"method ({chosen.method}), limit {chosen.limit:g} K, seed {chosen.seed}"
    sheets = {
        f"In {years[position]}: {about}": tables.risk_indices(result.projections, position, loaded.unit)
        for position in ((len(years) - 1) // 2, len(years) - 1)
    }
    report(result, sheets, as_json)
