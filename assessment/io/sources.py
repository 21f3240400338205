"""The files of one stock, in a folder or in a zip. Nothing outside it can be read."""

import posixpath
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from assessment.errors import InputError, Problem, suggest
from assessment.io.archive import check_upload_size, unzip
from assessment.io.names import respell

STOCK_FILE = "stock.toml"


@dataclass(frozen=True)
class Source:
    """A stock file's name, and a way to read it and the files beside it."""

    stock_file: str
    read: Callable[[str], bytes]


def read_file(path: Path, name: str) -> bytes:
    """The bytes of a regular file within the size limit. Messages call it `name`."""
    try:
        if not path.is_file():
            raise InputError(
                Problem(
                    name,
                    "This is not a file." if path.exists() else "There is no such file.",
                    "Give the name of a file.",
                )
            )
        check_upload_size(path.stat().st_size, name)
        return path.read_bytes()
    except OSError as error:
        raise InputError(Problem(name, f"It cannot be read: {error.strerror}.", "Check the file.")) from None


def folder_source(stock_file: Path) -> Source:
    """The files in the folder of a stock file."""
    folder = stock_file.parent.resolve()

    def read(name: str) -> bytes:
        try:
            path = folder / _inside(name)
            if not path.exists() and path.parent.resolve().is_relative_to(folder):
                beside = [file.name for file in path.parent.iterdir()] if path.parent.is_dir() else []
                path = path.with_name(_match(path.name, beside, name))
            path = path.resolve()
        except InputError:
            raise
        except (OSError, RuntimeError, ValueError):
            raise InputError(Problem(name, "This path cannot be followed.", "Check its spelling.")) from None
        if not path.is_relative_to(folder):
            raise _outside(name)
        return read_file(path, name)

    return Source(stock_file.name, read)


def zip_source(content: bytes, zip_name: str) -> Source:
    """The files of a zip, whose stock file is at the top or inside one folder."""
    return memory_source(visible_files(unzip(content, zip_name)), zip_name)


def visible_files(files: dict[str, bytes]) -> dict[str, bytes]:
    """The files of a zip, less those that an operating system added to it."""
    return {
        path: data
        for path, data in files.items()
        if not path.startswith("__MACOSX/") and not posixpath.basename(path).startswith(".")
    }


def memory_source(files: dict[str, bytes], where: str) -> Source:
    """Files by their path, among them a stock file."""
    folder, stock_file = posixpath.split(choose_stock_file(files, where))
    prefix = f"{folder}/" if folder else ""
    inner = {path.removeprefix(prefix): data for path, data in files.items() if path.startswith(prefix)}
    return Source(stock_file, lambda name: inner[_match(_inside(name), inner, name)])


def choose_stock_file(paths: Iterable[str], where: str) -> str:
    """The outermost stock.toml among the paths, or else their only TOML file."""
    tomls = [path for path in paths if path.lower().endswith(".toml")]
    found = [path for path in tomls if posixpath.basename(path).lower() == STOCK_FILE] or tomls
    if not found:
        raise InputError(Problem(where, f"It holds no {STOCK_FILE}.", "Add one beside the tables."))
    depth = min(path.count("/") for path in found)
    outermost = sorted(path for path in found if path.count("/") == depth)
    if len(outermost) > 1:
        what = f"It holds several stock files: {', '.join(outermost[:10])}."
        raise InputError(Problem(where, what, "Give one stock at a time."))
    return outermost[0]


def _inside(name: str) -> str:
    path = posixpath.normpath(name.strip().replace("\\", "/"))
    if PureWindowsPath(path).anchor or path.partition("/")[0] == "..":
        raise _outside(name)
    return path


def _outside(name: str) -> InputError:
    what = "This path leads outside the stock's folder."
    return InputError(Problem(name, what, "Put the file beside the stock file, and give just its name."))


def _match(wanted: str, names: Iterable[str], shown: str) -> str:
    """A stock made on Windows or macOS may not spell its files in the letter case that they have."""
    spelling = respell(names, [wanted])
    for name, respelled in spelling.items():
        if respelled == wanted:
            return name
    tables = [
        name for name in spelling if name.lower().endswith((".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"))
    ]
    raise InputError(Problem(shown, "There is no such file in the stock's folder.", suggest(wanted, tables)))
