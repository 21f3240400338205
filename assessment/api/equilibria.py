"""Yield per recruit, selectivity from age compositions, and minimum size."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from assessment.analysis import per_recruit as analysis
from assessment.analysis.minimum_size import SizeCurves
from assessment.analysis.study import FISHERY, SIZE_CURVES
from assessment.api.results import FromStudy, frame
from assessment.api.stocks import StockLike, study_of
from assessment.equilibrium import gear
from assessment.equilibrium.fishery import Fishery, Yields
from assessment.equilibrium.isopleths import Plane
from assessment.errors import MissingDataError, Problem
from assessment.stock import Stock, dotted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class PerRecruitResult:
    """Yields in kg and SPR at `rates`, each fleet's apical F."""

    stock: Stock
    fishery: Fishery
    rates: np.ndarray
    warnings: list[str]

    @property
    def title(self) -> str:
        return f"{self.stock.name}: yield and spawning biomass per recruit"

    @property
    def yield_per_recruit(self) -> float:
        return float(self.fishery.at(self.rates).total)

    @property
    def fleet_yield_per_recruit(self) -> dict[str, float]:
        return self._by_fleet(self.fishery.at(self.rates).by_fleet)

    @property
    def spr(self) -> float:
        return float(self.fishery.at(self.rates).spr)

    @cached_property
    def reference_points(self) -> dict[str, analysis.ReferencePoints]:
        return analysis.reference_points(self.stock, self.fishery)

    @cached_property
    def plane(self) -> Plane:
        return analysis.plane_of(self.stock, self.fishery)

    @cached_property
    def grid(self) -> Yields:
        return self.plane.over(*self.plane.axes())

    @property
    def isopleths(self) -> "pd.DataFrame":
        """A row for each point of the 100 by 100 grid."""
        x, y = (axis.ravel() for axis in np.meshgrid(*self.plane.axes()))
        columns = {"x": x, "y": y, "yield_per_recruit": self.grid.total.ravel(), "spr": self.grid.spr.ravel()}
        columns |= {
            f"yield of {name}": self.grid.by_fleet[..., at].ravel()
            for at, name in enumerate(self.fishery.fleets)
        }
        return frame(columns, point=range(len(x)))

    def _by_fleet(self, values: Any) -> dict[str, float]:
        return dict(zip(self.fishery.fleets, map(float, values), strict=True))

    def _best(self, least_spr: float) -> dict[str, Any] | None:
        if (point := self.plane.best(self.grid, least_spr)) is None:
            return None
        found = self.plane.at(point)
        return {**point._asdict(), "yield_per_recruit": float(found.total), "spr": float(found.spr)}

    def as_dict(self) -> dict[str, Any]:
        """What `germon per-recruit --json` prints."""
        fleets, plane = self.fishery.fleets, self.plane
        return {
            "yield_per_recruit": self.yield_per_recruit,
            "fleet_yield_per_recruit": self.fleet_yield_per_recruit,
            "spr": self.spr,
            "f": self._by_fleet(self.rates),
            "effective_f": self._by_fleet(
                [self.fishery.effective_f(at, f) for at, f in enumerate(self.rates)]
            ),
            "reference_points": {name: asdict(points) for name, points in self.reference_points.items()},
            "axes": {
                "x": fleets[plane.x_fleet],
                "y": None if plane.y_fleet is None else fleets[plane.y_fleet],
            },
            "highest": self._best(0.0),
            "best_above_target": self._best(self.stock.per_recruit.spr_target),
            "warnings": self.warnings,
        }


def per_recruit(
    stock: StockLike,
    *,
    quotas: Mapping[str, float] | None = None,
    effective_f: Mapping[str, float] | None = None,
    checks: bool = True,
) -> PerRecruitResult:
    """At the current F, or with some fleets' F set by a quota or by an effective F.

    If the fishery comes from a fit, the warnings have its failed checks, unless `checks` is false.
    """
    study = study_of(stock, checks=checks)
    stock, fishery = study.stock, study.get(FISHERY).fishery
    rates = {
        name: analysis.f_for_quota(stock, fishery, name, quota) for name, quota in (quotas or {}).items()
    }
    rates |= {name: analysis.f_for_effective(fishery, name, f) for name, f in (effective_f or {}).items()}
    warnings = [flag.text for flag in study.flags(FISHERY)]
    return PerRecruitResult(stock, fishery, analysis.rates_with(fishery, rates), warnings)


def derive_selectivity(
    stock: StockLike,
    known: str,
    first: Sequence[float] | None,
    second: Sequence[float] | str,
    form: str = "normal",
) -> gear.Derived:
    """A second fleet's selectivity from the curve of the fleet `known`, and the two fleets' age compositions.

    A composition has a value for each age. `first=None`, or a name as `second`, takes it from the age tables.
    """
    study = study_of(stock)
    stock, fishery = study.stock, study.get(FISHERY).fishery
    curve, compositions = fishery.selectivity[analysis.fleet_number(fishery, known)], []
    for given in (known if first is None else first, second):
        values = (
            analysis.composition(stock, given) if isinstance(given, str) else np.array(given, dtype=float)
        )
        if values is None:
            raise MissingDataError(
                Problem(
                    dotted("data", "ages", str(given)),
                    "There is no such table.",
                    "Add it, or give numbers by age.",
                )
            )
        compositions.append(values)
    return gear.derive_selectivity(fishery.ages, curve, compositions[0], compositions[1], form)


@dataclass(frozen=True)
class MinimumSizeResult(FromStudy):
    """Yield curves by M, and within each by size at 50% selection."""

    definition = SIZE_CURVES
    stock: Stock
    by_mortality: dict[str, SizeCurves]

    @property
    def title(self) -> str:
        return f"{self.stock.name}: minimum size"

    @property
    def table(self) -> "pd.DataFrame":
        """MSY, with a row for each size and a column for each M."""
        sizes = sorted({size for one in self.by_mortality.values() for size in one.curves})
        return frame({m: list(map(one.msy.get, sizes)) for m, one in self.by_mortality.items()}, size=sizes)

    def as_dict(self) -> dict[str, Any]:
        """What `germon minimum-size --json` prints."""
        curves = {
            m: {
                f"{size:g}": {"msy": one.msy[size], "depletion": b.tolist(), "yield": y.tolist()}
                for size, (b, y) in one.curves.items()
            }
            for m, one in self.by_mortality.items()
        }
        return {"curves": curves, "warnings": self.warnings}


def minimum_size(stock: StockLike, *, checks: bool = True) -> MinimumSizeResult:
    """Sustainable yield against depletion, for the stock's `per_recruit.sizes` and `.mortality_factors`."""
    study = study_of(stock, checks=checks)
    return MinimumSizeResult(study.stock, study.get(SIZE_CURVES), _study=study)
