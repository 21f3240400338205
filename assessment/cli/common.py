"""The options that commands share, and how results are printed."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

import assessment
from assessment.errors import InputError, Problem

if TYPE_CHECKING:
    from assessment.api.results import FromStudy
    from assessment.figures.tables import Sheet
    from assessment.stock import Stock

StockName = Annotated[
    str,
    typer.Argument(metavar="STOCK", help="A stock.toml, its folder, a zip, or a bundled name (albacore)."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Seed = Annotated[int | None, typer.Option(help="The seed of the random draws; by default risk.seed, or 1.")]
Bootstraps = Annotated[
    int | None, typer.Option(help="Bootstrap fits or posterior draws; by default risk.bootstraps, or 500.")
]
Method = Annotated[
    str | None,
    typer.Option(
        metavar="a|b|c|d",
        help="a: best fit; b: and random recruitment or process error; "
        "c: and selectivity; d (default): and the fit's error.",
    ),
]
SkipChecks = Annotated[
    bool,
    typer.Option(
        "--skip-checks", help="Do not check the fit, which refits it many times. The result says so."
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in model.steepness=0.7."),
]


def changes_of(settings: list[str] | None, **risk_settings: Any) -> dict[str, Any]:
    from assessment.stock.changes import parse_change

    changes = dict(map(parse_change, settings or ()))
    return changes | {f"risk.{key}": value for key, value in risk_settings.items() if value is not None}


def load(name: str, settings: list[str] | None, **risk_settings: Any) -> "Stock":
    from assessment.io import load_stock

    notes: list[str] = []
    stock = load_stock(name, changes_of(settings, **risk_settings), notes)
    if stock.simulated:
        notes.append("The data are simulated, not those of a real fishery.")
    print_notes(notes)
    return stock


def numbers(texts: list[str], option: str, example: str) -> list[float]:
    try:
        return [float(text) for text in texts]
    except ValueError:
        raise InputError(Problem(option, "A value is not a number.", f"Write it as {example}.")) from None


def share_of(probability: float | None) -> float | None:
    """A probability that was given as 0.6 or as 60."""
    return probability / 100 if probability is not None and 2 <= probability <= 100 else probability


def by_name(pairs: list[str] | None, option: str, example: str) -> dict[str, float]:
    """Options of the form NAME=NUMBER."""
    split = [pair.rpartition("=") for pair in pairs or ()]
    return dict(
        zip((name for name, _, _ in split), numbers([v for _, _, v in split], option, example), strict=True)
    )


def print_notes(notes: Iterable[str]) -> None:
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)


@contextmanager
def progress_bar(label: str) -> Iterator[Callable[[float], None]]:
    """A bar on standard error, if that is a terminal."""
    if not sys.stderr.isatty():  # a bar that is only disabled still prints a line, in older versions of rich
        yield lambda share: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(f"{label} (the first run also compiles)", total=None)
        yield lambda share: bar.update(task, description=label, total=1, completed=share)


def run_checks(result: "FromStudy") -> None:
    """Compute what the warnings of advice need now, under a bar of its own."""
    sources = result.definition.warned_by(result.study)
    with progress_bar("Checking the fit (--skip-checks leaves this out)") as progress:
        for source in sources:
            result.study.get(source, progress)


def verdict_lines(result: "FromStudy") -> list[str]:
    """How many checks the fit fails and how many warn, as a page says above advice. Empty if they were skipped."""
    from assessment.analysis.study import CHECKS
    from assessment.figures import checks

    if not result.study.checks:
        return []
    headline, meaning = checks.finding(result.study.get(CHECKS))
    return [f"{headline}. {meaning}"]


def print_json(content: Mapping[str, Any]) -> None:
    print(json.dumps({**content, "version": assessment.__version__}, allow_nan=False))


def report(result: Any, sheets: Mapping[str, "Sheet"], as_json: bool, lead: Iterable[str] = ()) -> None:
    """Print a result of the Python interface, with the lines of `lead` under its title."""
    if as_json:
        print_json(result.as_dict())
    else:
        print_sheets("\n".join([result.title, *lead]), sheets, result.warnings)


def print_sheets(heading: str, sheets: Mapping[str, "Sheet"], warnings: Iterable[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    # Wide enough that no number is ever cut short, and with no markup, so that names stay text.
    console = Console(markup=False, highlight=False, emoji=False, width=400)
    console.print(heading, style="bold")
    for title, sheet in sheets.items():
        if not sheet.rows:
            continue
        first, *others = sheet.header()
        stacked = (
            Column(
                "\n".join(name.split(" ", 1)) if len(others) > 5 else name,
                justify="left" if term.is_words else "right",
                max_width=90,
            )
            for name, term in zip(others, sheet.columns[1:], strict=True)
        )
        table = Table(first, *stacked, box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1), show_edge=False)
        for row in sheet.text():
            table.add_row(*row)
        console.print(f"\n{title}", table)
        if sheet.error_note:
            console.print(sheet.error_note)
    print_warnings(warnings)


def print_warnings(warnings: Iterable[str]) -> None:
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False, width=400)
    for warning in warnings:
        console.print(f"\nWarning: {warning}", style="yellow")
