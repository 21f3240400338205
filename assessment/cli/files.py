"""The commands that make a stock's files."""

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
        typer.Option("--role", metavar="SERIES=ROLE", help="catch, index, cv, log_se, se, effort or ignore."),
    ] = None,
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
    from assessment.figures.inputs import understood
    from assessment.io import stock_files
    from assessment.io.importing import Options, read_paths
    from assessment.io.numbers import MARKS

    if decimal not in (None, *MARKS):
        raise InputError(Problem("--decimal", f"'{decimal}' is not a decimal mark.", "Give . or ,"))
    chosen = {name.strip(): role.strip() for name, _, role in (one.rpartition("=") for one in roles or ())}
    mark = next((mark for mark in MARKS if mark == decimal), None)
    draft = read_paths(
        files, Options(chosen, mark, zero_as_missing, changes_of(settings, seed=seed), catch_only=catch_only)
    )
    notes = [*draft.notes, *model_notes(draft.stock)]
    print_notes(notes)
    if draft.stock is None:
        offers = [
            (draft.asks_decimal, "--decimal", "Says which mark is the decimal one, . or ,"),
            (draft.has_zeros, "--zero-as-missing", "Treats every zero in an index as missing."),
            (draft.lacks_only_an_index, "--catch-only", "Accepts a stock that has no index."),
        ]
        raise InputError([*draft.problems, *(Problem(flag, does) for asked, flag, does in offers if asked)])
    written = {out / name: content for name, content in stock_files(draft.stock).items()}
    _write(written, force)
    sheet = understood(draft.choices)
    if as_json:
        series = [{"table": c.table, "name": c.name, "role": c.value} for c in draft.choices if c.name]
        print_json({"files": list(map(str, written)), "series": series, "notes": notes})
    else:
        heading = f"{draft.stock.name}: wrote {', '.join(path.name for path in written)} in {out}"
        print_sheets(heading, {"Understood (correct it with --role)": sheet})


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
