"""Where a stock's files come from: a folder, a zip or a bundled name. Nothing outside it is read."""

import io
import posixpath
import zipfile
from collections.abc import Callable
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import NamedTuple

from assessment import limits
from assessment.errors import InputError, Problem, suggest
from assessment.locations import BUNDLED_STOCKS

STOCK_FILE = "stock.toml"


class Source(NamedTuple):
    """The name of the stock file, and a reader of the files beside it."""

    stock_file: str
    read: Callable[[str], bytes]


def bundled_names() -> list[str]:
    return sorted(file.parent.name for file in BUNDLED_STOCKS.glob(f"*/{STOCK_FILE}"))


def open_source(source: str | Path) -> Source:
    path = Path(source)
    try:
        if (path / STOCK_FILE).is_file():
            return _folder(path, STOCK_FILE)
        if path.is_file():
            return _zip(path) if path.suffix.lower() == ".zip" else _folder(path.parent, path.name)
    except OSError as error:
        raise InputError(Problem(str(source), f"This cannot be read: {error.strerror}.")) from None
    if str(source) in bundled_names():
        return _folder(BUNDLED_STOCKS / source, STOCK_FILE)
    fix = f"Give a {STOCK_FILE}, its folder, a zip or a bundled name. {suggest(str(source), bundled_names())}"
    raise InputError(Problem(str(source), "There is no stock here.", fix))


def _outside(name: str) -> InputError:
    return InputError(
        Problem(name, "This path leads outside the stock's folder.", "Put the file in the folder.")
    )


def _inside(name: str) -> str:
    clean = posixpath.normpath(name.replace("\\", "/"))
    if PureWindowsPath(name).anchor or clean.split("/")[0] == "..":
        raise _outside(name)
    return clean


def _folder(folder: Path, stock_file: str) -> Source:
    def read(name: str) -> bytes:
        clean = _inside(name)
        try:
            file = (folder / clean).resolve()
            if name != stock_file and not file.is_relative_to(folder.resolve()):
                raise _outside(name)
            if not file.is_file():
                near = suggest(name, (other.name for other in folder.iterdir()))
                raise InputError(Problem(name, "There is no such file in the stock's folder.", near))
            limits.UPLOAD_MB.check(file.stat().st_size / limits.MEGABYTE, name)
            return file.read_bytes()
        except InputError:
            raise
        except (OSError, ValueError, RuntimeError):
            raise InputError(
                Problem(name, "The file cannot be read.", "Check its name and permissions.")
            ) from None

    return Source(stock_file, read)


def _zip(path: Path) -> Source:
    """Read in memory, never unpacked to disk."""
    limits.UPLOAD_MB.check(path.stat().st_size / limits.MEGABYTE, path.name)
    damaged = InputError(Problem(path.name, "The zip is damaged or has a password.", "Zip the folder again."))
    try:
        archive = zipfile.ZipFile(io.BytesIO(path.read_bytes()))
    except (zipfile.BadZipFile, NotImplementedError, ValueError):
        raise damaged from None
    limits.UNPACKED_MB.check(
        sum(member.file_size for member in archive.infolist()) / limits.MEGABYTE, path.name
    )
    members = {PurePosixPath(member.filename.replace("\\", "/")): member for member in archive.infolist()}
    folders = [member.parent for member in members if member.name == STOCK_FILE]
    if len(folders) != 1:
        raise InputError(
            Problem(path.name, f"The zip holds {len(folders)} stock files.", f"Include one {STOCK_FILE}.")
        )

    def read(name: str) -> bytes:
        if (member := members.get(folders[0] / _inside(name))) is None:
            raise InputError(Problem(name, f"There is no such file in {path.name}.", "Add it to the zip."))
        limits.UPLOAD_MB.check(member.file_size / limits.MEGABYTE, name)
        try:
            with archive.open(member) as file:
                return file.read(member.file_size)  # no more than it declares, whatever it holds
        except Exception:  # each compression method fails in its own way
            raise damaged from None

    return Source(STOCK_FILE, read)
