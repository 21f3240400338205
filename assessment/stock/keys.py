"""Dotted keys, such as `model.type`."""

import json
import re

from assessment.errors import InputError, Problem

_KEY_PART = r'"(?:[^"\\]|\\.)*"|[^."=]+'
KEY = rf"\s*(?:{_KEY_PART})(?:\.(?:{_KEY_PART}))*\s*"


def dotted(*parts: str) -> str:
    """The dotted key for a path. Names that need it are quoted, as in TOML."""
    return ".".join(p if re.fullmatch(r"[\w-]+", p) else json.dumps(p, ensure_ascii=False) for p in parts)


def split_key(key: str) -> list[str]:
    """The path that a dotted key names."""
    try:
        if re.fullmatch(KEY, key):
            parts = re.findall(_KEY_PART, key.strip())
            return [json.loads(part) if part.startswith('"') else part.strip() for part in parts]
    except json.JSONDecodeError:
        pass
    raise InputError(Problem(key, "This is not a key.", "Write one such as model.type."))
