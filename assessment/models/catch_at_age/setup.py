"""From a stock to the arrays that the kernels take."""

from dataclasses import dataclass

import numpy as np

from assessment.equilibrium.per_recruit import Schedule, per_recruit
from assessment.errors import MissingDataError, Problem
from assessment.models.age_samples import AgeSamples
from assessment.models.ages import index_fleets_of, life_of, selectivities_of
from assessment.models.catch_at_age.curves import CurveBuilder, Curves
from assessment.models.catch_at_age.kernels import Design, Life
from assessment.models.catch_at_age.samples import ASSUMED_SAMPLE_SIZE, age_samples, index_cvs
from assessment.models.checks import Flag
from assessment.models.index_model import scale_parameter
from assessment.models.interface import Parameter
from assessment.models.observations import Observations
from assessment.stock import Stock
from assessment.stock.checks import scant_index_problems

USUAL_STEEPNESS = 0.8
MOST_PARAMETERS = 150


@dataclass(frozen=True)
class Setup:
    """The design holds the starting weights."""

    schedule: Schedule
    life: Life
    curves: Curves
    curve_labels: list[tuple[str, int]]
    design: Design
    samples: list[AgeSamples]
    parameters: tuple[Parameter, ...]
    shares: np.ndarray
    """Of the catch at MSY, by fleet."""
    flags: tuple[Flag, ...]
    """What had to be assumed."""


def set_up(stock: Stock, seen: Observations) -> Setup:
    """Raises `MissingDataError` if the stock cannot support the model."""
    schedule, settings, biology = life_of(stock), stock.model, stock.biology
    assert biology is not None
    if problems := scant_index_problems(np.isfinite(seen.index).sum(axis=0), 1, "data.index"):
        raise MissingDataError(problems)
    if (steepness := settings.steepness or USUAL_STEEPNESS) > 1:
        raise MissingDataError(
            Problem("model.steepness", "Beverton-Holt steepness cannot exceed 1.", "Lower it.")
        )
    unfished, half = np.empty(len(schedule.mortality)), np.exp(-schedule.mortality / 2)
    unfished /= per_recruit(0.0, half, schedule, unfished)[1]
    life = Life(
        half**2,
        half,
        half * schedule.catch_weight,
        schedule.spawning_weight,
        unfished,
        schedule.plus_group,
        steepness,
    )

    samples, index_gears = age_samples(stock, seen), index_fleets_of(stock, seen)
    gears = list(dict.fromkeys([*seen.fleets, *index_gears, *(one.gear for one in samples)]))
    given, builder = (
        selectivities_of(stock, len(seen.years), set(gears)),
        CurveBuilder(biology.age_classes, seen.years),
    )
    hints = {one.gear: _hints(one, biology.ages[0], unfished * half) for one in samples}
    curve_of = [
        builder.estimated(gear, spec, given[gear], hints.get(gear, {}))
        if (spec := stock.fleets[gear].selectivity) and spec.estimate
        else builder.fixed(gear, given[gear])
        for gear in gears
    ]
    if len(builder.parameters) > MOST_PARAMETERS:
        what = (
            f"{len(builder.parameters)} selectivity parameters are more than the limit of {MOST_PARAMETERS}."
        )
        raise MissingDataError(Problem("fleets", what, "Estimate fewer curves, periods or ages."))

    series, year = np.nonzero(np.isfinite(seen.index.T))
    rows = [
        (at, gears.index(s.gear), s.ages[0] - biology.ages[0], len(s.ages)) for s in samples for at in s.years
    ]
    table = np.array(rows, dtype=np.int64).reshape(-1, 4)
    design = Design(
        catch=np.array(seen.catch, order="C"),
        curve_of=np.array(np.transpose(curve_of), dtype=np.int64, order="C"),
        index_weight=life.weight if settings.index_timing == "mid" else biology.weight_at_age(),
        points=np.column_stack(
            [year, np.array([gears.index(g) for g in index_gears])[series], series]
        ).astype(np.int64),
        log_index=np.log(seen.index[year, series]),
        precision=1 / np.log1p(np.maximum(index_cvs(seen)[year, series], 1e-4) ** 2),
        samples=np.column_stack([table, np.cumsum(table[:, 3]) - table[:, 3]]),
        shares=np.concatenate([[], *(one.shares.ravel() for one in samples)]),
        sizes=np.concatenate([[], *(one.sizes for one in samples)]),
    )
    scale = scale_parameter(seen)
    if bounds := settings.b0_bounds:
        scale = Parameter("k", *bounds, tuple(np.geomspace(*bounds, len(scale.starts))), logarithmic=True)
    parameters = (scale, *builder.parameters)
    flags = _assumptions(stock, gears, samples)
    return Setup(
        schedule,
        life,
        builder.build(),
        builder.labels,
        design,
        samples,
        parameters,
        _split(stock, seen),
        flags,
    )


def _hints(samples: AgeSamples, youngest: int, available: np.ndarray) -> dict[int, np.ndarray]:
    """Each year's shares over those of the unfished stock: a rough selectivity by age."""
    at = samples.ages - youngest
    rough = samples.shares / np.add.reduceat(available + 1e-3 * available[0], at)
    by_age = rough[:, np.clip(np.arange(len(available)) - at[0], 0, len(at) - 1)] * (
        np.arange(len(available)) >= at[0]
    )
    return dict(zip(samples.years.tolist(), by_age / by_age.max(axis=1, keepdims=True), strict=True))


def _split(stock: Stock, seen: Observations) -> np.ndarray:
    """A fleet that the split leaves out has no share."""
    split = stock.model.catch_split
    shares = (
        np.array([split.get(name, 0.0) for name in seen.fleets])
        if split
        else seen.catch[seen.total_catch > 0][-1]
    )
    if not shares.any():
        raise MissingDataError(
            Problem("model.catch_split", "No fleet in use has a share.", "Give one above zero.")
        )
    return shares / shares.sum()


def _assumptions(stock: Stock, gears: list[str], samples: list[AgeSamples]) -> tuple[Flag, ...]:
    sampled, texts = [one.gear for one in samples], []
    if stock.model.steepness is None:
        texts.append(f"This model does not estimate steepness, so {USUAL_STEEPNESS} is assumed.")
    for gear in gears:
        fleet = stock.fleets[gear]
        estimated = fleet.selectivity is not None and fleet.selectivity.estimate
        if estimated and gear not in sampled:
            texts.append(f"'{gear}' has no age samples, so its selectivity is kept as given.")
        if gear in sampled and not estimated:
            texts.append(f"'{gear}' has age samples, but its selectivity is not set to be estimated.")
        if gear in sampled and not (fleet.sample_size or fleet.age_cv):
            texts.append(f"'{gear}' has no sample size, so {ASSUMED_SAMPLE_SIZE:g} fish a year is assumed.")
    return tuple(Flag("assumed", text, severe=False) for text in texts)
