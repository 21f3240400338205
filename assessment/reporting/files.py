"""A result that is a file to download."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from assessment.analysis.study.core import Arrays, Study
from assessment.analysis.study.definition import Cached


class CachedFile(Cached[bytes]):
    def encode(self, value: bytes) -> Mapping[str, Any]:
        return {"content": np.frombuffer(value, np.uint8)}

    def decode(self, study: Study, arrays: Arrays) -> bytes:
        return arrays["content"].tobytes()
