"""Other people's data, which are read in place and never copied into the project."""

from pathlib import Path

import pytest

PUBLIC = Path(__file__).resolve().parents[3] / "shared" / "public"


def public(path):
    """A file or folder of the public data. The test is skipped where that is absent."""
    if not (PUBLIC / path).exists():
        pytest.skip(
            f"The public data ({path}) are not beside the project; their licences keep them out of it."
        )
    return PUBLIC / path


def public_files(folder, *names):
    return {name.rpartition("/")[2]: (public(folder) / name).read_bytes() for name in names}
