"""Where Germon's own files are, in a checkout and in an installed package, and where it may write."""

import hashlib
import os
import stat
import tempfile
import uuid
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent

INSTALLED = (PACKAGE / "web" / "app.py").is_file()
"""A wheel carries the app, its pages, assets and data under `assessment/web`."""

WEB_ROOT = PACKAGE / "web" if INSTALLED else PACKAGE.parent
BUNDLED_STOCKS = WEB_ROOT / "data"

NO_HOME = Path("~")
"""Stands for the folders of a user who has no home, as in some containers."""
STORE_FILE = "store.sqlite"
KERNEL_PATH_LENGTH = 140
"""The most characters that numba adds to the path of its cache. Windows allows 260 in all."""

_TEMPORARY_HOME = "temporary-home"


def home() -> Path:
    """The folder of the store and the queue: `GERMON_HOME`, or the user's data folder."""
    chosen = os.environ.get("GERMON_HOME")
    return Path(chosen) if chosen else _user_folder(platformdirs.user_data_dir)


def _user_folder(find: Callable[..., str]) -> Path:
    """For a user with no home, platformdirs raises or, in older versions, leaves the `~` in the path."""
    try:
        folder = Path(find("germon", appauthor=False))
    except RuntimeError:
        return NO_HOME
    return NO_HOME if folder.parts[0] == "~" else folder


def fall_back_on_a_temporary_home() -> None:
    """Choose a temporary folder as the home, if the user has named no store, has none, and cannot make one."""
    if os.environ.get("GERMON_HOME") or os.environ.get("GERMON_DATABASE_URL"):
        return
    with suppress(OSError):  # a home that cannot be read
        usual = home()
        if usual != NO_HOME and ((usual / STORE_FILE).exists() or can_write(usual)):
            return
    if temporary := temporary_folder():
        os.environ["GERMON_HOME"] = str(temporary / _TEMPORARY_HOME)


def home_is_temporary() -> bool:
    """Whether the store lies where the system may delete it."""
    chosen = os.environ.get("GERMON_HOME", "")
    return Path(chosen).name == _TEMPORARY_HOME and not os.environ.get("GERMON_DATABASE_URL")


def can_write(folder: Path, name_length: int = 32) -> bool:
    """Make the folder, and try a file with so long a name in it.

    `os.access` would not do: on Windows it ignores permissions, and nowhere does it know how long a path may be.
    """
    probe = folder / uuid.uuid4().hex.ljust(name_length, "0")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe.write_bytes(b"0")
    except OSError:
        return False
    finally:
        with suppress(OSError):
            probe.unlink()
    return True


def temporary_folder() -> Path | None:
    """This user's folder among the system's temporary files, if there can be one that nobody else may touch."""
    user = os.getuid() if hasattr(os, "getuid") else None  # Windows gives each user a temporary folder
    try:
        folder = Path(tempfile.gettempdir()) / ("germon" if user is None else f"germon-{user}")
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
    except OSError:
        return None
    private = stat.S_ISDIR(status.st_mode) and status.st_uid == user and not status.st_mode & 0o077
    return folder if user is None or private else None


def kernel_cache(name: str) -> Path | None:
    """A folder of this name for compiled code, in the first place that can hold it."""
    folders = (place / name for place in _cache_places())
    return next((folder for folder in folders if can_write(folder, KERNEL_PATH_LENGTH)), None)


@cache
def kernels_folder() -> str:
    """A folder for this version of the kernels; empty if none can be written, so that each run compiles them.

    Numba notices a change to a kernel's own file, but not to a kernel that it calls in another file,
    and would go on running the old code.
    """
    sources = [file for file in PACKAGE.rglob("*.py") if b"@kernel" in file.read_bytes()]
    return str(kernel_cache(f"kernels-{source_digest(sources)}") or "")


def _cache_places() -> Iterator[Path]:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen)
    yield PACKAGE / "__pycache__"
    if (user_cache := _user_folder(platformdirs.user_cache_dir)) != NO_HOME:
        yield user_cache
    if temporary := temporary_folder():
        yield temporary


def source_digest(files: Iterable[Path]) -> str:
    """A short hash of the content of source files."""
    digest = hashlib.sha256()
    for file in sorted(files):
        digest.update(file.read_bytes())
    return digest.hexdigest()[:16]


@cache
def code_version() -> str:
    """Changes whenever the code that computes results does, so that no cached result outlives its code."""
    computing = ("analysis", "models", "inference", "equilibrium", "stock", "reporting", "figures")
    files = [file for layer in computing for file in (PACKAGE / layer).rglob("*.py")]
    return source_digest([*files, *(PACKAGE / name for name in ("compiled.py", "words.py", "version.py"))])
