"""The commands that make a stock's files."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from assessment.cli.common import AsJson, Seed, Settings, changes_of, print_json, print_notes, print_sheets
from assessment.errors import InputError, Problem

Force = Annotated[bool, typer.Option("--force", help="Replace files that are already there.")]


def import_files(
    files: Annotated[list[Path], typer.Argument(metavar="FILE...", help="Tables, zips, ASPIC or SS3 files.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="The stock folder to write.")],
    roles: Annotated[
        list[str] | None,
        typer.Option(
            "--role",
            metavar="SERIES=ROLE",
            help="catch, total, numbers, index, off, cv, cv_percent, log_se, se, effort, year or ignore.",
        ),
    ] = None,
    pick: Annotated[str, typer.Option(metavar="STOCK", help="Which of several stocks, or all.")] = "",
    mean_weights: Annotated[
        list[str] | None, typer.Option("--mean-weight", metavar="SERIES=KG", help="For a catch in numbers.")
    ] = None,
    labels: Annotated[
        list[str] | None,
        typer.Option("--label", metavar="OLD=NEW", help="Correct a label, or match a series."),
    ] = None,
    later_year: Annotated[
        bool, typer.Option("--later-year", help="Call 1998/99 by its second year.")
    ] = False,
    onto: Annotated[
        str | None, typer.Option(metavar="STOCK", help="Merge the files into this stock, by year and column.")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="With --onto, replace whole tables.")] = False,
    splices: Annotated[
        list[str] | None,
        typer.Option("--splice", metavar="NAME=ANSWER", help="How new values on another scale join the old."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Say what was understood, and write nothing.")
    ] = False,
    decimal: Annotated[str | None, typer.Option(metavar=".|,", help="The decimal mark, if in doubt.")] = None,
    zero_as_missing: Annotated[
        bool, typer.Option("--zero-as-missing", help="Treat a zero in an index as missing.")
    ] = False,
    catch_only: Annotated[
        bool, typer.Option("--catch-only", help="Accept a stock that has no index.")
    ] = False,
    force: Force = False,
    as_json: AsJson = False,
    seed: Seed = None,
    settings: Settings = None,
) -> None:
    """Make a stock folder from spreadsheets, or from JABBA, SPiCT, Continuum, ASPIC or SS3 files."""
    from assessment.api.stocks import model_notes
    from assessment.figures.inputs import revised, understood
    from assessment.io import load_stock, stock_files
    from assessment.io.importing import Options, read_paths
    from assessment.io.numbers import MARKS

    if decimal not in (None, *MARKS):
        raise InputError(Problem("--decimal", f"'{decimal}' is not a decimal mark.", "Give . or ,"))
    if replace and not onto:
        raise InputError(
            Problem("--replace", "There is no stock whose tables to replace.", "Add --onto STOCK.")
        )
    options = Options(
        _pairs(roles, "--role"),
        next((mark for mark in MARKS if mark == decimal), None),
        zero_as_missing,
        changes_of(settings, seed=seed),
        onto=load_stock(onto) if onto else None,
        catch_only=catch_only,
        replacing=replace,
        pick=pick,
        labels=_pairs(labels, "--label"),
        splices=_pairs(splices, "--splice"),
        mean_weights={name: _kilograms(text) for name, text in _pairs(mean_weights, "--mean-weight").items()},
        later_year=later_year,
    )
    draft = read_paths(files, options)
    notes = [*draft.notes, *model_notes(draft.stock)]
    print_notes(notes)
    if draft.stock is None:
        offers = [
            (draft.asks_decimal, "--decimal", "Says which mark is the decimal one, . or ,"),
            (draft.has_zeros, "--zero-as-missing", "Treats every zero in an index as missing."),
            (draft.lacks_only_an_index, "--catch-only", "Accepts a stock that has no index."),
        ]
        raise InputError(
            [*draft.obstacles(command=True), *(Problem(flag, does) for asked, flag, does in offers if asked)]
        )
    written = {out / name: content for name, content in stock_files(draft.stock).items()}
    if dry_run:
        written = {}
    _write(written, force)
    if as_json:
        series = [{"table": c.table, "name": c.name, "role": c.value} for c in draft.choices if c.name]
        changed = {"changes": list(map(asdict, draft.revisions))} if onto else {}
        print_json({"files": list(map(str, written)), "series": series, "notes": notes} | changed)
    else:
        heading = (
            f"{draft.stock.name}: wrote {', '.join(path.name for path in written) or 'nothing'} in {out}"
        )
        sheets = {"Understood (correct it with --role)": understood(draft.choices)}
        print_sheets(heading, sheets | ({"Changes": revised(draft.stock, draft.revisions)} if onto else {}))


def _pairs(given: list[str] | None, flag: str) -> dict[str, str]:
    pairs = {}
    for text in given or ():
        name, sign, value = text.rpartition("=")
        if not sign:
            raise InputError(Problem(flag, f"'{text}' has no equals sign.", "Write it as NAME=VALUE."))
        pairs[name.strip()] = value.strip()
    return pairs


def _kilograms(text: str) -> float:
    try:
        return float(text.lower().removesuffix("kg"))
    except ValueError:
        raise InputError(
            Problem("--mean-weight", f"'{text}' is not a number.", "Give kg, such as 2.5.")
        ) from None


def template(
    out: Annotated[Path, typer.Option(metavar="FILE.xlsx")] = Path("germon-template.xlsx"),
    force: Force = False,
) -> None:
    """Write a workbook to fill in and import."""
    from assessment.io import template_workbook

    _write({out: template_workbook()}, force)
    print(f"Wrote {out}")


def _write(files: dict[Path, bytes], force: bool) -> None:
    from assessment.io.writing import write_file

    taken = [path for path, content in files.items() if path.is_file() and path.read_bytes() != content]
    if taken and not force:
        fix = "Choose another --out, or add --force to replace it."
        raise InputError(Problem(str(path), "A different file is already there.", fix) for path in taken)
    for path, content in files.items():
        write_file(path, content)
