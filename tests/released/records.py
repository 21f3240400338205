"""Where the records are, and what it means for a result to keep to one.

A result may add keys. Sentences may be reworded, so a record holds only how many there were.

Numbers must agree to 1 part in 100,000. They cannot agree exactly, because another processor rounds differently
and an optimiser then stops at a slightly different point. With FMA and AVX switched off in Numba, NumPy, OpenBLAS
and libm, the 0.1.0 results moved by about 1 part in a million at most, apart from values near zero and the
selectivity ratios of the three-fleet bigeye fit. Those have the absolute margins below.

The lines that sample the catch-at-age posterior are held to their keys alone, since 0.1.0 drew from it with another
sampler. A test of its own compares the two posteriors.
"""

import json
import math
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = sorted(path.name for path in FOLDER.glob("[0-9]*") if path.is_dir())

TOLERANCE = 1e-5
DIGITS = 7
SENTENCE = "..."
_PROSE_KEYS = ("warnings", "notes", "reason", "failure")
_ZERO = 1e-9
_SHARE_OF_LARGEST = 1e-7
"""The rounding error of a list's largest value reaches its smallest, as in the tail of a curve."""
_SELECTIVITY_RATIO = 1e-4
"""The data barely determine the ratios of ages that a gear hardly catches. They moved by up to 8e-6."""


def read(release, name):
    return json.loads((FOLDER / release / f"{name}.json").read_text(encoding="utf-8"))


def as_record(value, key=""):
    """A result without its version and its wording, and with its numbers rounded."""
    if isinstance(value, dict):
        return {name: as_record(item, name) for name, item in value.items() if name != "version"}
    if isinstance(value, list | tuple):
        return [as_record(item, key) for item in value]
    if isinstance(value, float):
        return float(f"{value:.{DIGITS}g}")
    return SENTENCE if value and key in _PROSE_KEYS else value


def differences(recorded, actual, path="", tolerance=TOLERANCE, floor=_ZERO):
    """A line for each place where `actual` does not keep to the record."""
    if isinstance(recorded, dict) and isinstance(actual, dict):
        lines = [f"{path}/{key} is gone" for key in recorded if key not in actual]
        for key in filter(actual.__contains__, recorded):
            key_floor = _SELECTIVITY_RATIO if tolerance and " over age " in key else _ZERO
            lines += differences(recorded[key], actual[key], f"{path}/{key}", tolerance, key_floor)
        return lines
    if isinstance(recorded, list) and isinstance(actual, list):
        if path.endswith(("/warnings", "/notes")):
            actual = actual[: len(recorded)]
        if len(actual) != len(recorded):
            return [f"{path} had {len(recorded)} entries, and has {len(actual)}"]
        if tolerance:
            floor = max([floor, *(_SHARE_OF_LARGEST * abs(item) for item in recorded if _is_number(item))])
        return [
            line
            for position, pair in enumerate(zip(recorded, actual, strict=True))
            for line in differences(*pair, f"{path}/{position}", tolerance, floor)
        ]
    if recorded == SENTENCE:
        same = isinstance(actual, str) and actual != ""
    elif tolerance and isinstance(recorded, float) and _is_number(actual):
        same = math.isclose(actual, recorded, rel_tol=tolerance, abs_tol=floor)
    else:
        same = actual == recorded and isinstance(actual, bool) == isinstance(recorded, bool)
    return [] if same else [f"{path} was {recorded!r}, and is {actual!r}"]


def lost_keys(recorded, actual, path=""):
    """A line for each key of the record that `actual` lacks, at any depth."""
    if not isinstance(recorded, dict):
        return []
    if not isinstance(actual, dict):
        return [f"{path} is no longer a section"]
    gone = [f"{path}/{key} is gone" for key in recorded if key not in actual]
    return gone + [
        line
        for key in recorded.keys() & actual.keys()
        for line in lost_keys(recorded[key], actual[key], f"{path}/{key}")
    ]


def exact_differences(recorded, actual):
    """As `differences`, for what was stored rather than computed."""
    return differences(recorded, actual, tolerance=0)


def _is_number(value):
    return isinstance(value, int | float) and not isinstance(value, bool)
