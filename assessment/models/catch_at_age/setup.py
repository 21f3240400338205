"""From a stock to the arrays that the kernels take."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from assessment.equilibrium.per_recruit import Schedule, per_recruit
from assessment.errors import MissingDataError, Problem
from assessment.models.age_samples import AgeSamples
from assessment.models.ages import index_fleets_of, index_weight_of, life_of, selectivities_of, timing_of
from assessment.models.catch_at_age.arrays import (
    ABSENT,
    Anchors,
    Design,
    IndexPoints,
    Life,
    SampleLayout,
    Sighting,
    Unknowns,
)
from assessment.models.catch_at_age.curves import CurveBuilder, Curves
from assessment.models.catch_at_age.samples import ASSUMED_SAMPLE_SIZE, age_samples, index_cvs, sizes_by_year
from assessment.models.checks import Flag
from assessment.models.index_model import depletion_parameters, scale_parameter
from assessment.models.interface import Parameter
from assessment.models.observations import Observations
from assessment.stock import Stock
from assessment.stock.checks import scant_index_problems
from assessment.stock.settings import USUAL_DEVIATION_SD

USUAL_STEEPNESS = 0.8
MOST_PARAMETERS = 150
DEVIATION_SD = "recruitment_sd"

_WIDEST_DEVIATION = 15.0


@dataclass(frozen=True)
class Setup:
    """A stock as the model needs it. The design has the weights as given, before any reweighting."""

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


def set_up(stock: Stock, observations: Observations) -> Setup:
    """Raises `MissingDataError` if the stock cannot support the model."""
    schedule = life_of(stock)
    settings = stock.model
    biology = stock.biology
    assert biology is not None
    if problems := scant_index_problems(np.isfinite(observations.index).sum(axis=0), 1, "data.index"):
        raise MissingDataError(problems)
    if (steepness := settings.steepness or USUAL_STEEPNESS) > 1:
        raise MissingDataError(
            Problem("model.steepness", "Beverton-Holt steepness cannot exceed 1.", "Lower it.")
        )
    life = _life(schedule, steepness, settings.recruitment_lag)

    samples = age_samples(stock, observations)
    index_gears = index_fleets_of(stock, observations)
    gears = list(dict.fromkeys([*observations.fleets, *index_gears, *(sampled.gear for sampled in samples)]))
    given = selectivities_of(stock, len(observations.years), set(gears))
    youngest = min(biology.ages)
    available = life.unfished * np.exp(-schedule.mortality / 2)
    hints = {sampled.gear: _hints(sampled, youngest, available) for sampled in samples}
    builder = CurveBuilder(biology.age_classes, observations.years)
    curve_of = []
    for gear in gears:
        spec = stock.fleets[gear].selectivity
        if spec and spec.estimate:
            curve_of.append(builder.estimated(gear, spec, given[gear], hints.get(gear, {})))
        else:
            curve_of.append(builder.fixed(gear, given[gear]))
    if len(builder.parameters) > MOST_PARAMETERS:
        what = (
            f"{len(builder.parameters)} selectivity parameters are more than the limit of {MOST_PARAMETERS}."
        )
        raise MissingDataError(Problem("fleets", what, "Estimate fewer curves, periods or ages."))

    unknowns, other_parameters = _unknowns(stock, observations, 1 + len(builder.parameters))
    first_catch = observations.catch[observations.total_catch > 0][0]
    series, year = np.nonzero(np.isfinite(observations.index.T))
    gear_of_index = np.array([gears.index(gear) for gear in index_gears])
    design = Design(
        catch=np.array(observations.catch, order="C"),
        first_shares=first_catch / first_catch.sum(),
        curve_of=_integers(np.transpose(curve_of)),
        unknowns=unknowns,
        anchors=Anchors(*np.zeros((2, len(observations.years) + 1))),
        by_index=_sighting(
            schedule,
            [timing_of(stock, name) for name in observations.indices],
            [index_weight_of(stock, name) for name in observations.indices],
        ),
        by_gear=_sighting(schedule, [_sample_timing(stock, observations, gear) for gear in gears], 1.0),
        points=IndexPoints(
            year=_integers(year), gear=_integers(gear_of_index[series]), series=_integers(series)
        ),
        log_index=np.log(observations.index[year, series]),
        precision=1 / np.log1p(np.maximum(index_cvs(observations)[year, series], 1e-4) ** 2),
        samples=_layout(samples, gears, youngest),
        shares=np.concatenate([[], *(sampled.shares.ravel() for sampled in samples)]),
        sizes=np.concatenate([[], *(sampled.sizes for sampled in samples)]),
    )
    scale = _b0_parameter(stock, observations, life)
    return Setup(
        schedule=schedule,
        life=life,
        curves=builder.build(),
        curve_labels=builder.labels,
        design=design,
        samples=samples,
        parameters=(scale, *builder.parameters, *other_parameters),
        shares=_catch_split(stock, observations),
        flags=_assumptions(stock, observations, gears, samples),
    )


def _b0_parameter(stock: Stock, observations: Observations, life: Life) -> Parameter:
    """Its default bounds follow the catch. With a fecundity they are scaled from the mature fish's weight to that."""
    assert stock.biology is not None
    usual = scale_parameter(observations)
    bounds = stock.model.b0_bounds
    if bounds is None and stock.biology.fecundity is not None:
        spawners = life.unfished * stock.biology.weight_at_age() * (life.spawning_weight > 0)
        mature = float(spawners @ stock.biology.maturity_at_age()) or float(spawners.sum()) or 1.0
        bounds = usual.lower / mature, usual.upper / mature
    if bounds is None:
        return usual
    return Parameter("k", *bounds, tuple(np.geomspace(*bounds, len(usual.starts))), logarithmic=True)


def _life(schedule: Schedule, steepness: float, lag: int) -> Life:
    half_survival = np.exp(-schedule.mortality / 2)
    numbers = np.empty(len(schedule.mortality))
    spawning_per_recruit = per_recruit(0.0, np.zeros(len(numbers)), schedule, numbers).spawning
    return Life(
        survival=half_survival**2,
        weight=half_survival * schedule.catch_weight,
        spawning_weight=schedule.spawning_weight * np.exp(-schedule.spawning_time * schedule.mortality),
        unfished=numbers / spawning_per_recruit,
        plus_group=schedule.plus_group,
        steepness=float(steepness),
        spawning_time=float(schedule.spawning_time),
        lag=lag,
    )


def has_deviations(stock: Stock) -> bool:
    deviations = stock.model.recruitment_deviations
    return deviations is not None and deviations.sd != 0


def deviation_years(stock: Stock, observations: Observations) -> np.ndarray:
    """Those of the fit whose recruits deviate from the curve."""
    years, deviations = observations.years, stock.model.recruitment_deviations
    if deviations is None or not has_deviations(stock):
        return years[:0]
    first = years[0] + 1 if deviations.first_year is None else deviations.first_year
    last = years[-1] if deviations.last_year is None else deviations.last_year
    return years[(years >= first) & (years <= last)]


def _unknowns(stock: Stock, observations: Observations, first: int) -> tuple[Unknowns, list[Parameter]]:
    """The parameters that follow the curves', from position `first` on."""
    settings = stock.model
    parameters = list(depletion_parameters(stock))
    sd = settings.recruitment_deviations.sd if settings.recruitment_deviations else 0.0
    log_sd = first + len(parameters) if sd == "estimate" else ABSENT
    if sd == "estimate":
        parameters.append(Parameter(DEVIATION_SD, 0.02, 3.0, (USUAL_DEVIATION_SD,), logarithmic=True))
    years = deviation_years(stock, observations)
    unknowns = Unknowns(
        log_depletion=first if settings.initial_depletion == "estimate" else ABSENT,
        depletion=1.0 if settings.initial_depletion == "estimate" else float(settings.initial_depletion),
        log_sd=log_sd,
        sd=0.0 if sd == "estimate" else float(sd),
        deviations=first + len(parameters),
        first_year=int(years[0] - observations.years[0]) if len(years) else 0,
        years=len(years),
    )
    parameters += [
        Parameter(f"Deviation of {year}", -_WIDEST_DEVIATION, _WIDEST_DEVIATION, (0.0,)) for year in years
    ]
    return unknowns, parameters


def _sighting(schedule: Schedule, timings: list[float], weights: ArrayLike) -> Sighting:
    survival = np.exp(-np.outer(timings, schedule.mortality))
    return Sighting(weight=survival * np.array(weights), after_catch=np.array(timings) > 0.5)


def _sample_timing(stock: Stock, observations: Observations, gear: str) -> float:
    """A survey's ages are of the time that its index gives. All others are of mid-year, like the catch."""
    if gear not in observations.fleets:
        for index in stock.indices.values():
            if index.fleet == gear and index.timing is not None:
                return index.timing
    return 0.5


def _integers(values: ArrayLike) -> np.ndarray:
    """In one type and layout, even when empty, so that the kernels are compiled once."""
    return np.array(values, dtype=np.int64, order="C")


def _layout(samples: list[AgeSamples], gears: list[str], youngest: int) -> SampleLayout:
    """Each gear's samples as an entry for each year. `youngest` is the model's first age."""
    by_year = [sampled for sampled in samples for _ in sampled.years]
    bins = _integers([len(sampled.ages) for sampled in by_year])
    return SampleLayout(
        year=_integers([year for sampled in samples for year in sampled.years]),
        gear=_integers([gears.index(sampled.gear) for sampled in by_year]),
        youngest=_integers([sampled.ages[0] - youngest for sampled in by_year]),
        bins=bins,
        start=np.cumsum(bins) - bins,
    )


def _hints(samples: AgeSamples, youngest: int, available: np.ndarray) -> dict[int, np.ndarray]:
    """Each year's shares over those of the unfished stock: a rough selectivity by age."""
    positions = samples.ages - youngest
    rough = samples.shares / np.add.reduceat(available + 1e-3 * available[0], positions)
    bin_of_age = np.arange(len(available)) - positions[0]
    by_age = np.where(bin_of_age >= 0, rough[:, np.clip(bin_of_age, 0, len(positions) - 1)], 0.0)
    return dict(zip(samples.years.tolist(), by_age / by_age.max(axis=1, keepdims=True), strict=True))


def _catch_split(stock: Stock, observations: Observations) -> np.ndarray:
    """The fleets' shares of the catch at MSY: as the settings give them, or else as in the last year with a catch."""
    if split := stock.model.catch_split:
        shares = np.array([split.get(name, 0.0) for name in observations.fleets])
    else:
        shares = observations.catch[observations.total_catch > 0][-1]
    if not shares.any():
        raise MissingDataError(
            Problem("model.catch_split", "No fleet in use has a share.", "Give one above zero.")
        )
    return shares / shares.sum()


def _assumptions(
    stock: Stock, observations: Observations, gears: list[str], samples: list[AgeSamples]
) -> tuple[Flag, ...]:
    sampled = {gear_samples.gear: observations.years[gear_samples.years].tolist() for gear_samples in samples}
    texts = []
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
            blank = np.isnan(sizes_by_year(stock, gear, sampled[gear]))
            if blank.all():
                texts.append(
                    f"'{gear}' has no sample size, so {ASSUMED_SAMPLE_SIZE:g} fish a year is assumed."
                )
            elif blank.any():
                texts.append(
                    f"{blank.sum()} of the {len(blank)} samples of '{gear}' have no size, so "
                    f"{ASSUMED_SAMPLE_SIZE:g} fish is assumed for each."
                )
    return tuple(Flag("assumed", text, severe=False) for text in texts)
