"""Names for content, which are the same wherever and whenever it is made."""

import hashlib
import json
from typing import Any


def text_digest(text: str) -> str:
    """128 bits of a hash."""
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def digest(content: Any) -> str:
    """Of plain values. The order of keys counts: it is the order of trajectories."""
    return text_digest(json.dumps(content))
