"""The `germon` command. Each command imports only what it uses."""

import io
import sys
from collections.abc import Callable
from typing import Annotated

import typer

import assessment
from assessment.cli import analyses, comparing, decisions, equilibria, files, servers
from assessment.errors import InputError

app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)

_ANALYSES: tuple[Callable[..., None], ...] = (
    analyses.fit,
    analyses.uncertainty,
    analyses.risk,
    analyses.diagnose,
    analyses.sensitivity,
    decisions.advise,
    decisions.robustness,
    decisions.evaluate,
    comparing.compare,
    decisions.report,
    equilibria.per_recruit,
    equilibria.selectivity,
    equilibria.minimum_size,
    equilibria.stabilize,
)
for _command in _ANALYSES:
    app.command()(_command)
app.command("import")(files.import_files)
for _command in (files.template, servers.serve, servers.host, servers.worker):
    app.command()(_command)
app.command("compile")(servers.compile_kernels)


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


def main() -> None:
    """Bad input exits 2 with its message and no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a terminal may lack the accents of a name
    try:
        app(prog_name="germon")
    except InputError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
