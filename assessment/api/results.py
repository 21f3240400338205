"""What every result has."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from assessment.models import Fit, Flag
from assessment.stock import Stock

if TYPE_CHECKING:
    import pandas as pd


def frame(columns: Mapping[Any, Any], **index: Any) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and the commands do without it

    ((name, labels),) = index.items()
    return pd.DataFrame(dict(columns), index=pd.Index(labels, name=name))


@dataclass(frozen=True)
class Result:
    fit: Fit

    @property
    def stock(self) -> Stock:
        return self.fit.stock

    @property
    def title(self) -> str:
        return f"{self.stock.name}: {self.fit.model.title}"

    @property
    def flags(self) -> tuple[Flag, ...]:
        return self.fit.flags

    @property
    def warnings(self) -> list[str]:
        """Why the numbers need care; empty for a sound result."""
        return [flag.text for flag in self.flags]
