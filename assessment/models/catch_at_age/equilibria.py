"""The stock at equilibrium under the fleets' selectivities (`gear`) and their `shares` of the catch."""

import numpy as np

from assessment.equilibrium.harvest import (
    HIGHEST_HARVEST,
    harvest_equilibrium,
    harvest_reference_points,
    new_steady_ages,
)
from assessment.models.catch_at_age.setup import Setup
from assessment.models.interface import Fit


def reference_points(
    setup: Setup, gear: np.ndarray, shares: np.ndarray, b0: np.ndarray
) -> dict[str, np.ndarray]:
    """By draw."""
    life = setup.life
    points = harvest_reference_points(gear, shares, setup.schedule, life.weight, life.steepness)
    return {
        "k": b0,
        "msy": points.msy * b0 * life.unfished[0],
        "b_msy": points.depletion * b0,
        "f_msy": points.h_msy,
    }


def yield_curve(
    setup: Setup, fit: Fit, gear: np.ndarray, shares: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Spawning biomass and yield, from no fishing to the highest harvest rate."""
    life = setup.life
    r0 = fit.point.state["r0"].item()
    b0 = fit.quantities["k"]
    h_msy = reference_points(setup, gear[None].copy(), shares, np.array([b0]))["f_msy"].item()
    rates = np.concatenate([np.linspace(0, h_msy, 50), np.linspace(h_msy, HIGHEST_HARVEST, 120)[1:]])
    by_age = new_steady_ages(setup.schedule, len(shares))
    equilibria = [
        harvest_equilibrium(rate, gear, shares, setup.schedule, life.weight, life.steepness, by_age)
        for rate in rates
    ]
    depletion = np.maximum([steady.depletion for steady in equilibria], 0)
    catch = np.maximum([steady.catch for steady in equilibria], 0)
    return b0 * depletion, r0 * catch


def joint_selectivity(setup: Setup, fit: Fit) -> np.ndarray:
    """Of all the fleets together at MSY, with a peak of 1."""
    life, gear = setup.life, fit.point.state["gear"][0]
    by_age = new_steady_ages(setup.schedule, len(gear))
    harvest_equilibrium(
        fit.quantities["f_msy"], gear, setup.shares, setup.schedule, life.weight, life.steepness, by_age
    )
    return by_age.harvest / by_age.harvest.max()
