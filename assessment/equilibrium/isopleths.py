"""Yield and SPR over a plane: two fleets' F, or one fleet's F and its age at first capture."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from assessment.equilibrium.fishery import Fishery, Yields
from assessment.equilibrium.gear import age_at_half, with_age_at_half

SIDE = 100


class Point(NamedTuple):
    x: float
    y: float


@dataclass(frozen=True)
class Plane:
    """Fleets that are on neither axis keep their current F."""

    fishery: Fishery
    x_fleet: int
    y_fleet: int | None
    """`None`, for a lone fleet, puts its age at 50% selection on the y axis."""
    highest: Point

    @property
    def lowest(self) -> Point:
        return Point(0.0, float(self.fishery.ages[0]) if self.y_fleet is None else 0.0)

    def point_of(self, rates: np.ndarray) -> Point:
        fishery = self.fishery
        y = (
            age_at_half(fishery.ages, fishery.selectivity[self.x_fleet])
            if self.y_fleet is None
            else rates[self.y_fleet]
        )
        return Point(float(rates[self.x_fleet]), float(y))

    def nearest(self, point: Point) -> Point:
        """Within the plane's bounds."""
        return Point(*np.clip(point, self.lowest, self.highest).tolist())

    def with_capture_at(self, age: float | None) -> Fishery:
        if age is None:
            return self.fishery
        curves = self.fishery.selectivity.copy()
        curves[self.x_fleet] = with_age_at_half(self.fishery.ages, curves[self.x_fleet], age)
        return replace(self.fishery, selectivity=curves)

    def over(self, x: np.ndarray, y: np.ndarray) -> Yields:
        """With a row for each y."""
        rates = np.tile(self.fishery.current, (len(y), len(x), 1))
        rates[:, :, self.x_fleet] = x
        if self.y_fleet is None:
            curves = with_age_at_half(self.fishery.ages, self.fishery.selectivity[0], y[:, None])
            rows = [
                replace(self.fishery, selectivity=c[None]).at(row)
                for c, row in zip(curves, rates, strict=True)
            ]
            return Yields(*map(np.array, zip(*rows, strict=True)))
        rates[:, :, self.y_fleet] = y[:, None]
        return self.fishery.at(rates)

    def at(self, point: Point) -> Yields:
        return Yields(*(values[0, 0] for values in self.over(np.array([point.x]), np.array([point.y]))))

    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        return np.linspace(self.lowest.x, self.highest.x, SIDE), np.linspace(
            self.lowest.y, self.highest.y, SIDE
        )

    def best(self, grid: Yields, least_spr: float) -> Point | None:
        """The highest yield with at least this SPR, polished from the grid's best; `None` if there is none."""
        from scipy.optimize import minimize

        if not (allowed := grid.spr >= least_spr).any():
            return None
        row, column = np.unravel_index(np.where(allowed, grid.total, -1).argmax(), allowed.shape)
        x, y = self.axes()
        start, scale = Point(x[column], y[row]), max(float(grid.total.max()), 1e-300)

        def of(measure: Callable[[Yields], np.ndarray]) -> Callable[[np.ndarray], float]:
            return lambda point: float(measure(self.at(Point(*point))))

        loss, spare = of(lambda found: -found.total / scale), of(lambda found: found.spr - least_spr)
        bounds, constraint = list(zip(self.lowest, self.highest, strict=True)), {"type": "ineq", "fun": spare}
        end = minimize(
            loss, start, method="SLSQP", bounds=bounds, constraints=constraint, options={"ftol": 1e-10}
        ).x.round(9)
        return Point(*map(float, end if spare(end) > -1e-7 and loss(end) < loss(np.array(start)) else start))
