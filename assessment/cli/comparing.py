"""The command that compares two analyses."""

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

import assessment
from assessment.cli.common import (
    AsJson,
    Bootstraps,
    Method,
    SkipChecks,
    load,
    print_json,
    print_sheets,
    print_warnings,
    progress_bar,
    share_of,
)
from assessment.errors import InputError

if TYPE_CHECKING:
    from assessment.api import ComparisonResult
    from assessment.stock import Stock

_STOCK = "A stock.toml, its folder, a zip, or a bundled name."


def compare(
    old: Annotated[str, typer.Argument(metavar="OLD", help=f"The earlier analysis. {_STOCK}")],
    new: Annotated[str, typer.Argument(metavar="NEW", help=f"The later analysis. {_STOCK}")],
    probability: Annotated[
        float | None, typer.Option(help="One target for both, such as 0.6, or 60; by default each one's own.")
    ] = None,
    year: Annotated[
        int | None, typer.Option(help="One target year for both; by default each one's own.")
    ] = None,
    most_steps: Annotated[
        int | None,
        typer.Option(min=1, help="Of the bridge; by default 12. The last takes the rest together."),
    ] = None,
    method: Method = None,
    bootstraps: Bootstraps = None,
    skip_checks: SkipChecks = False,
    as_json: AsJson = False,
    seed: Annotated[
        int | None, typer.Option(help="One seed for both; by default each one's risk.seed.")
    ] = None,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a key of both.")
    ] = None,
    old_settings: Annotated[
        list[str] | None, typer.Option("--set-old", metavar="KEY=VALUE", help="Change a key of OLD alone.")
    ] = None,
    new_settings: Annotated[
        list[str] | None, typer.Option("--set-new", metavar="KEY=VALUE", help="Change a key of NEW alone.")
    ] = None,
) -> None:
    """Say what differs between two analyses, and which of the changes moved the advice."""
    from assessment.analysis.comparing.route import MOST_STEPS

    risk = {"seed": seed, "bootstraps": bootstraps, "method": method}
    before = _load("OLD", old, [*(settings or ()), *(old_settings or ())], risk)
    after = _load("NEW", new, [*(settings or ()), *(new_settings or ())], risk)
    with progress_bar("Applying the changes one at a time") as progress:
        result = assessment.compare(
            before,
            after,
            share_of(probability),
            year,
            most_steps=most_steps or MOST_STEPS,
            progress=progress,
            checks=not skip_checks,
        )
    _run_checks(result)
    if as_json:
        print_json(result.as_dict())
    else:
        _print(result)


def _load(which: str, name: str, settings: list[str], risk: dict[str, Any]) -> "Stock":
    """A refusal says which of the two it is about."""
    try:
        return load(name, settings, **risk)
    except InputError as error:
        raise InputError(
            replace(problem, where=f"{which}, {problem.where}" if problem.where else which)
            for problem in error.problems
        ) from None


def _run_checks(result: "ComparisonResult") -> None:
    from assessment.analysis.study.comparing import results_behind

    for name, end in result.definition.ends(result.study).items():
        with progress_bar(f"Checking the {name.lower()} fit (--skip-checks leaves this out)") as progress:
            for definition in results_behind(end):
                for source in definition.warned_by(end):
                    end.get(source, progress)


def _print(result: "ComparisonResult") -> None:
    from assessment.figures.comparing import sentences, sheets

    comparison = result.comparison
    headline, detail = sentences.finding(comparison)
    tables = {
        "What differs": sheets.what_differs(comparison.differences, comparison, with_keys=True),
        "Side by side": sheets.side_by_side(comparison),
        "By year": sheets.by_year(comparison),
        "The bridge": sheets.bridge(comparison),
    }
    print_sheets(f"{result.title}\n{headline}.\n{detail}".strip(), tables)
    if notes := sheets.bridge_notes(comparison):
        print("", *notes, sep="\n")
    print_warnings(result.warnings)
