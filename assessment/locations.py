"""Where Germon's own files are, in a checkout and in an installed package."""

import hashlib
import os
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).resolve().parent

INSTALLED = (PACKAGE / "web" / "app.py").is_file()
"""A wheel carries the app, its pages, assets and data under `assessment/web`."""

WEB_ROOT = PACKAGE / "web" if INSTALLED else PACKAGE.parent
BUNDLED_STOCKS = WEB_ROOT / "data"


def home() -> Path:
    """The folder of the store and the queue: `GERMON_HOME`, or the user's data folder."""
    return Path(os.environ.get("GERMON_HOME") or platformdirs.user_data_dir("germon", appauthor=False))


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
