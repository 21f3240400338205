"""Projections of the age-structured production model."""

from typing import NamedTuple

import numpy as np

from assessment.equilibrium.per_recruit import Schedule
from assessment.equilibrium.reference_points import reference_points
from assessment.models.ages import stock_recruit_of
from assessment.models.aspm.baranov import LANES, new_block, new_jacobian
from assessment.models.aspm.kernels import project_year
from assessment.models.chance import deviations
from assessment.models.interface import Draws, Noise, Outcome, reference_of


class _Chance(NamedTuple):
    """One year's chance events."""

    selectivity: np.ndarray
    """This year's, shape (blocks, fleets, ages, lanes)."""
    year_class_strength: np.ndarray
    """A factor on each simulation's recruits."""
    variation: np.ndarray
    """The factors on the mean selectivity that gave this year's, shape (blocks, ages, lanes)."""


def _in_blocks(values: np.ndarray) -> np.ndarray:
    """(simulations, ...) as (blocks, ..., lanes), the last block padded."""
    padded = np.pad(values, [(0, -len(values) % LANES)] + [(0, 0)] * (values.ndim - 1))
    return np.ascontiguousarray(np.moveaxis(padded.reshape(-1, LANES, *values.shape[1:]), 1, -1))


class AspmFuture:
    """The first projected year starts from the fitted numbers at age; chance acts on later recruits.

    Fleets in a fixed mix of F fish as one. With `shares` of the catch each has its own F. Either way B, K and
    B_MSY keep the assessment's measure, while F_MSY is that of the fleets' mix at the start.
    """

    def __init__(
        self,
        life: Schedule,
        ricker: bool,
        curves: np.ndarray,
        draws: Draws,
        noise: Noise,
        shares: np.ndarray | None,
        mix: np.ndarray | None,
    ) -> None:
        self.own = reference_of(draws)
        self._life = life
        self._noise = noise
        self._count = len(draws)
        self._state = _in_blocks(np.hstack([draws.state["numbers"], draws.state["waiting"]]))
        self._selectivity = _in_blocks(draws.state["selectivity"])
        self._recruitment = stock_recruit_of(draws, ricker)
        if shares is not None:
            mix = shares / ((draws.state["numbers"] * life.catch_weight) @ curves.T + 1e-200)
            mix /= mix.sum(axis=1, keepdims=True)
        self._joint = self._selectivity
        if mix is not None:
            self._joint = _in_blocks(mix @ curves)
            self.own["f_msy"] = reference_points(
                mix @ curves, life, self._recruitment.steepness, ricker
            ).f_msy
        self._shares = np.ones(1) if shares is None else shares
        self._gear = self._joint[:, None] if shares is None else curves[None, :, :, None]
        self._block = new_block(len(self._shares), len(life.mortality))
        self._jacobian = new_jacobian(len(self._shares))

    def start(self) -> np.ndarray:
        return self._state.copy()

    def chance(self, rng: np.random.Generator) -> _Chance:
        strength = deviations(rng, self._noise.recruitment, (self._count,))
        variation = deviations(rng, self._noise.selectivity, self._selectivity.shape)
        return _Chance(
            selectivity=self._gear * variation[:, None], year_class_strength=strength, variation=variation
        )

    def shifted(self, chance: tuple[np.ndarray, ...], factor: float) -> _Chance:
        events = _Chance(*chance)
        return events._replace(year_class_strength=factor * events.year_class_strength)

    def measured(
        self, weights: np.ndarray, timing: np.ndarray, opening: np.ndarray, outcome: Outcome
    ) -> np.ndarray:
        """Σ weight × N exp(-t Z) over the ages, for each row of `weights` and its time of the year t.

        Z is M plus the year's F on the fleets' mean joint selectivity. The shape is (simulations, measures).
        """
        z = self._life.mortality[:, None] + _in_blocks(outcome.f[:, None]) * self._joint
        numbers = opening[:, : len(self._life.mortality)]
        by_measure = [
            np.einsum("bal,a->bl", numbers * np.exp(-time * z), weight).ravel()[: self._count]
            for weight, time in zip(weights, timing, strict=True)
        ]
        return np.column_stack(by_measure)

    def catch_at(self, state: np.ndarray, f: np.ndarray, chance: tuple[np.ndarray, ...]) -> np.ndarray:
        """The Baranov equation (Punt et al. 1994, eq. A.4), with the fleets' joint selectivity."""
        fishing = _in_blocks(f[:, None]) * self._joint * _Chance(*chance).variation
        z = self._life.mortality[:, None] + fishing
        numbers = state[:, : len(self._life.mortality)]
        caught = numbers * self._life.catch_weight[:, None] * fishing * -np.expm1(-z) / z
        return caught.sum(axis=1).ravel()[: self._count]

    def advance(self, state: np.ndarray, tac: np.ndarray, chance: tuple[np.ndarray, ...]) -> Outcome:
        events = _Chance(*chance)
        return project_year(
            self._block,
            self._jacobian,
            self._life,
            self._recruitment,
            state,
            tac,
            self._shares,
            self._selectivity,
            events.selectivity,
            events.year_class_strength,
        )
