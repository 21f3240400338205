"""What the production models say of themselves."""

from collections.abc import Iterator

from assessment.models.checks import NO_PROCESS_ERROR
from assessment.models.default_cases import depletion_case
from assessment.models.family import Case, Family
from assessment.models.index_model import INDEX_METHOD, INDEX_SETTINGS
from assessment.models.production.model import Production
from assessment.stock import Stock
from assessment.stock.model_types import DefaultFor


class ProductionFamily(Family):
    """One shape of the yield curve or, with none, any."""

    method = INDEX_METHOD
    caveats = (NO_PROCESS_ERROR,)

    def __init__(
        self, label: str, growth: str, shape: float | None, default_for: DefaultFor | None = None
    ) -> None:
        self.name = label.lower()
        self.label = label
        self.title = f"{label} production model"
        self.description = (
            f"In the {label} model the stock grows by {growth} a year and loses the catch. B is the mean "
            "of the year's opening and closing biomass, K its unfished value, and F the catch over B."
        )
        self.default_for = default_for
        self.settings = ("p", *INDEX_SETTINGS) if shape is None else INDEX_SETTINGS
        self._shape = shape

    def build(self, stock: Stock) -> Production:
        return Production(stock, self._shape)

    def cases(self, stock: Stock) -> Iterator[Case]:
        yield depletion_case(stock)


SCHAEFER = ProductionFamily("Schaefer", "r B (1 − B/K)", 1.0, default_for="a stock without biology")
FOX = ProductionFamily("Fox", "r B ln(K/B)", 0.0)
PELLA_TOMLINSON = ProductionFamily("Pella-Tomlinson", "(r/p) B (1 − (B/K)^p)", None)
