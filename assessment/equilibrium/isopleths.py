"""Yield and SPR over a plane: two fleets' F, or one fleet's F and its age at first capture."""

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
    """The axes of an isopleth diagram. Fleets that are on neither axis keep their current F."""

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
        """The nearest point within the plane's bounds."""
        return Point(*np.clip(point, self.lowest, self.highest).tolist())

    def with_capture_at(self, age: float | None) -> Fishery:
        if age is None:
            return self.fishery
        curves = self.fishery.selectivity.copy()
        curves[self.x_fleet] = with_age_at_half(self.fishery.ages, curves[self.x_fleet], age)
        return replace(self.fishery, selectivity=curves)

    def over(self, x: np.ndarray, y: np.ndarray) -> Yields:
        """Yield and SPR on a grid, with a row for each y and a column for each x."""
        rates = np.tile(self.fishery.current, (len(y), len(x), 1))
        rates[:, :, self.x_fleet] = x
        if self.y_fleet is None:
            curves = with_age_at_half(self.fishery.ages, self.fishery.selectivity[self.x_fleet], y[:, None])
            rows = [
                replace(self.fishery, selectivity=curve[None]).at(row)
                for curve, row in zip(curves, rates, strict=True)
            ]
            return Yields(*map(np.array, zip(*rows, strict=True)))
        rates[:, :, self.y_fleet] = y[:, None]
        return self.fishery.at(rates)

    def at(self, point: Point) -> Yields:
        return Yields(*(values[0, 0] for values in self.over(np.array([point.x]), np.array([point.y]))))

    def axes(self) -> tuple[np.ndarray, np.ndarray]:
        x = np.linspace(self.lowest.x, self.highest.x, SIDE)
        y = np.linspace(self.lowest.y, self.highest.y, SIDE)
        return x, y

    def best(self, grid: Yields, least_spr: float) -> Point | None:
        """The highest yield with at least this SPR, polished from the grid's best; `None` if there is none."""
        from scipy.optimize import minimize

        if not (allowed := grid.spr >= least_spr).any():
            return None
        row, column = np.unravel_index(np.where(allowed, grid.total, -1).argmax(), allowed.shape)
        x, y = self.axes()
        start = np.array([x[column], y[row]])
        scale = max(float(grid.total.max()), 1e-300)

        def loss(point: np.ndarray) -> float:
            return float(-self.at(Point(*point)).total / scale)

        def spare_spr(point: np.ndarray) -> float:
            return float(self.at(Point(*point)).spr - least_spr)

        end = minimize(
            loss,
            start,
            method="SLSQP",
            bounds=list(zip(self.lowest, self.highest, strict=True)),
            constraints={"type": "ineq", "fun": spare_spr},
            options={"ftol": 1e-10},
        ).x.round(9)
        improved = spare_spr(end) > -1e-7 and loss(end) < loss(start)
        return Point(*map(float, end if improved else start))
