"""The `germon` command. Each command imports only what it uses."""

import json
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated, Any

import typer

import assessment
from assessment.errors import InputError

if TYPE_CHECKING:
    from assessment.api import FitResult, RiskResult, UncertaintyResult
    from assessment.figures.tables import Sheet
    from assessment.stock import Stock

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

StockName = Annotated[
    str,
    typer.Argument(metavar="STOCK", help="A stock.toml, its folder, a zip, or a bundled name (albacore)."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print only JSON.")]
Seed = Annotated[int | None, typer.Option(help="The seed of the random draws; by default risk.seed, or 1.")]
Bootstraps = Annotated[int | None, typer.Option(help="Refits; by default risk.bootstraps, or 500.")]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="KEY=VALUE", help="Change a key, as in model.steepness=0.7."),
]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"germon {assessment.__version__}")
        raise typer.Exit


@app.callback()
def germon(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    """Fish stock assessment and the risk of future catch limits."""


@app.command()
def fit(stock: StockName, as_json: AsJson = False, seed: Seed = None, settings: Settings = None) -> None:
    """Fit the model: reference points, and the stock by year."""
    from assessment.figures import tables

    with _progress("Fitting"):
        result = assessment.fit(_load(stock, settings, seed=seed))
    sheets = {
        "By year": tables.history(result.fit),
        "Indices": tables.index_fits(result.fit),
        f"Estimates, with the state in {result.fit.years[-1]}": tables.estimates(result.fit),
    }
    _report(result, sheets, as_json)


@app.command()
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

    loaded = _load(stock, settings, seed=seed, bootstraps=bootstraps)
    with _progress("Bootstrapping") as progress:
        result = assessment.uncertainty(loaded, selectivity_noise=selectivity_noise, progress=progress)
    title = f"{len(result.draws):,} bootstraps, seed {loaded.risk.seed}"
    _report(result, {title: tables.estimates(result.fit, {"": result.draws})}, as_json)


@app.command()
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

    loaded = _load(stock, settings, seed=seed, bootstraps=bootstraps, method=method)
    with _progress("Projecting") as progress:
        result = assessment.risk(loaded, progress=progress)
    years, chosen = result.years, loaded.risk
    about = f"method ({chosen.method}), limit {chosen.limit:g} K, seed {chosen.seed}"
    sheets = {
        f"In {years[position]}: {about}": tables.risk_indices(result.projections, position, loaded.unit)
        for position in ((len(years) - 1) // 2, len(years) - 1)
    }
    _report(result, sheets, as_json)


@app.command()
def serve(
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535)] = 8050,
) -> None:
    """Serve the dashboard, with a worker for its jobs."""
    from assessment.service import serve as serving

    serving.serve(host, port)


@app.command()
def worker() -> None:
    """Run jobs for a dashboard that another process serves."""
    from assessment.service import serve as serving

    serving.work()


def _load(name: str, settings: list[str] | None, **risk_settings: Any) -> "Stock":
    from assessment.io import load_stock
    from assessment.stock.changes import parse_change

    changes = dict(map(parse_change, settings or ()))
    changes |= {f"risk.{key}": value for key, value in risk_settings.items() if value is not None}
    notes: list[str] = []
    stock = load_stock(name, changes, notes)
    for note in notes:
        print(f"Note: {note}", file=sys.stderr)
    return stock


@contextmanager
def _progress(label: str) -> Iterator[Callable[[float], None]]:
    """A bar on standard error, if that is a terminal."""
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, disable=not sys.stderr.isatty()) as bar:
        task = bar.add_task(f"{label} (the first run also compiles)", total=None)
        yield lambda share: bar.update(task, description=label, total=1, completed=share)


def _report(
    result: "FitResult | UncertaintyResult | RiskResult", sheets: Mapping[str, "Sheet"], as_json: bool
) -> None:
    if as_json:
        print(json.dumps(result.as_dict() | {"version": assessment.__version__}, allow_nan=False))
        return
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    # Wide enough that no number is ever cut short, and with no markup, so that names stay text.
    console = Console(markup=False, highlight=False, emoji=False, width=400)
    console.print(f"{result.stock.name}: {result.fit.model.title}", style="bold")
    for title, sheet in sheets.items():
        first, *others = sheet.header()
        stacked = (
            Column("\n".join(name.split(" ", 1)) if len(others) > 5 else name, justify="right")
            for name in others
        )
        table = Table(first, *stacked, box=box.SIMPLE_HEAD, padding=(0, 0, 0, 1), show_edge=False)
        for row in sheet.text():
            table.add_row(*row)
        console.print(f"\n{title}", table)
    for warning in result.warnings:
        console.print(f"\nWarning: {warning}", style="yellow")


def main() -> None:
    """Bad input exits 2 with its message and no traceback."""
    try:
        app(prog_name="germon")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)


if __name__ == "__main__":
    main()
