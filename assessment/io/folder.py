"""Open a stock: a stock file, its folder, a zip of that, or a bundled stock."""

from pathlib import Path

from assessment import locations
from assessment.errors import InputError, Problem, suggest
from assessment.io.assembly import assemble_stock
from assessment.io.sources import STOCK_FILE, Source, choose_stock_file, folder_source, read_file, zip_source
from assessment.stock import Changes, Stock

_FIRST_BUNDLED = "albacore"


def bundled_names() -> list[str]:
    """The stocks that come with Germon, albacore first."""
    names = (file.parent.name for file in locations.BUNDLED_STOCKS.glob(f"*/{STOCK_FILE}"))
    return sorted(names, key=lambda name: (name != _FIRST_BUNDLED, name))


def load_stock(source: str | Path, changes: Changes | None = None, notes: list[str] | None = None) -> Stock:
    """Read and check a stock file, its folder, a zip, or a bundled stock given by name.

    `changes` apply before the tables are read, so they can name another file. What the reader left out
    or had to interpret is appended to `notes`. Raises `InputError` with every problem found.
    """
    try:
        files = _find(str(source))
    except OSError as error:
        what = f"It cannot be opened: {error.strerror}."
        raise InputError(Problem(str(source), what, "Check the path and its permissions.")) from None
    return assemble_stock(files, changes, notes)


def read_stock_zip(
    content: bytes, name: str, changes: Changes | None = None, notes: list[str] | None = None
) -> Stock:
    """As `load_stock`, for the bytes of a zip. Messages call it `name`."""
    return assemble_stock(zip_source(content, name), changes, notes)


def _find(source: str) -> Source:
    path, bundled = Path(source), bundled_names()
    if source in bundled and not (path / STOCK_FILE).is_file():
        return folder_source(locations.BUNDLED_STOCKS / source / STOCK_FILE)
    if path.is_dir():
        return folder_source(path / choose_stock_file((file.name for file in path.iterdir()), source))
    if not path.exists():
        what = "There is no such file, folder or bundled stock."
        raise InputError(Problem(source, what, suggest(source, bundled)))
    if path.suffix.lower() == ".toml":
        return folder_source(path)
    if path.suffix.lower() == ".zip":
        return zip_source(read_file(path, source), source)
    fix = f"Give a {STOCK_FILE}, its folder or a zip of it. 'germon import' makes one from tables."
    raise InputError(Problem(source, "This is not a stock.", fix))
