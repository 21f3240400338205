"""The commands that turn projections into decisions."""

from dataclasses import asdict
from pathlib import Path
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
    by_name,
    load,
    print_json,
    print_sheets,
    progress_bar,
    run_checks,
    share_of,
    verdict_lines,
)
from assessment.cli.common import report as print_result


def advise(
    stock: StockName,
    probability: Annotated[
        float | None, typer.Option(help="Such as 0.6, or 60; by default advice.probability.")
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="The target year; by default the last projection year.")
    ] = None,
    matrix: Annotated[bool, typer.Option("--matrix", help="Add the Kobe II strategy matrix.")] = False,
    method: Method = None,
    bootstraps: Bootstraps = None,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Find the largest catch with at least this chance of the green zone in that year."""
    from assessment.figures import advice as figures

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps, method=method)
    share = share_of(probability)
    with progress_bar("Searching") as progress:
        result = assessment.advise(loaded, share, year, progress=progress, checks=not skip_checks)
        strategies = result.matrix if matrix else None
    run_checks(result)
    if as_json:
        print_json(result.as_dict() | ({"matrix": asdict(strategies)} if strategies else {}))
        return
    sheets = {
        title: figures.matrix(result.stock, strategies, name)
        for name, title in figures.matrix_titles(result.stock).items()
        if strategies
    }
    headline, detail = figures.finding(result.stock, result.finding)
    print_sheets(
        "\n".join([result.title, f"{headline}.", detail, *verdict_lines(result)]), sheets, result.warnings
    )


def robustness(
    stock: StockName,
    weight: Annotated[
        list[str] | None,
        typer.Option(metavar="CASE=WEIGHT", help="By default the stock's robustness section."),
    ] = None,
    bootstraps: Bootstraps = None,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Each trajectory's risk under weighted sensitivity cases, with the worst case named."""
    from assessment.figures import advice as figures

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps)
    with progress_bar("Projecting the cases") as progress:
        result = assessment.robustness(
            loaded, by_name(weight, "--weight", "Ricker=1"), progress=progress, checks=not skip_checks
        )
    run_checks(result)
    titles = {"risk": "Risk", "p_green": "P(green)"}
    print_result(
        result,
        {title: figures.robustness(result.stock, result.found, index) for index, title in titles.items()},
        as_json,
        verdict_lines(result),
    )


def evaluate(
    stock: StockName,
    tune: Annotated[
        str | None,
        typer.Option(metavar="RULE", help="First set this rule's f or gain to just meet --probability."),
    ] = None,
    probability: Annotated[
        float | None,
        typer.Option(
            help="The share of green years, such as 0.6 or 60; by default evaluation.objectives.pgk."
        ),
    ] = None,
    weight: Annotated[
        list[str] | None, typer.Option(metavar="CASE=WEIGHT", help="Let weighted cases play the true stock.")
    ] = None,
    csv: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write every simulation as a tidy table.")
    ] = None,
    method: Method = None,
    bootstraps: Bootstraps = None,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Test the harvest rules in a closed loop, beside the fixed trajectories."""
    from assessment.figures.closed_loop import summary

    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps, method=method)
    with progress_bar("Testing the rules") as progress:
        result = assessment.evaluate(
            loaded,
            tune=tune,
            probability=share_of(probability),
            weights=by_name(weight, "--weight", "Ricker=1"),
            progress=progress,
            checks=not skip_checks,
        )
    if csv:
        result.write_csv(csv)
    run_checks(result)
    headline, detail = summary.finding(result.stock, result.evaluated)
    lead = [f"{headline}.", detail, *verdict_lines(result)]
    if result.tuned:
        lead.insert(0, result.tuned.outcome)
    if not loaded.rules:
        lead.append("The stock has no rules, so these are examples.")
    print_result(result, summary.sheets(result.stock, result.evaluated), as_json, lead)


def report(
    stock: StockName,
    out: Annotated[
        list[Path],
        typer.Option(metavar="FILE.html|FILE.xlsx", help="The report, or its tables. Repeat it for both."),
    ],
    method: Method = None,
    bootstraps: Bootstraps = None,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Write a one-page brief with its technical annex, as one file that opens offline."""
    loaded = load(stock, settings, seed=seed, bootstraps=bootstraps, method=method)
    with progress_bar("Writing the report") as progress:
        warnings = assessment.write_report(loaded, *out, progress=progress, checks=not skip_checks)
    if as_json:
        print_json({"files": list(map(str, out)), "warnings": warnings})
    else:
        print_sheets(f"Wrote {' and '.join(map(str, out))}", {}, warnings)
