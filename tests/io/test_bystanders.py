"""Columns that are neither catch nor index never change a stock without a question. All the data are simulated."""

import numpy as np

from assessment.io.importing import read_files
from assessment.stock.stock import KILOGRAMS
from tests.reference.formats import table

FLEETS = [
    "Trawl",
    "Gillnet",
    "North",
    "Upper Bay",
    "Lower Bay",
    "ESP",
    "PRT",
    "Zone 3",
    "Vesterhavn",
    "Harvest Bay",
]
SURVEYS = ["Acoustic", "IBTS", "JPN_LL", "Groundfish", "Q1"]
MEANINGLESS = ["X7", "Kolonne", "v2", "Alpha", "Zusatz", "extra", "col", "Ymparisto", "Q", "Razem"]


def simulated(random):
    """Years, the fleets' catches, the indices and the biomass."""
    count = random.integers(18, 35)
    years = np.arange(count) + random.integers(1960, 1995)
    effort = np.interp(np.arange(count), [0, count * random.uniform(0.4, 0.8), count], [0.02, 0.27, 0.12])
    biomass, catch = [size := 10 ** random.uniform(3.7, 5.3)], []
    for rate in effort * random.lognormal(0, 0.08, count):
        catch.append(rate * biomass[-1])
        biomass.append(biomass[-1] + 0.35 * biomass[-1] * (1 - biomass[-1] / size) - catch[-1])
    biomass = np.array(biomass[:-1])
    names = random.choice(FLEETS, random.integers(1, 4), replace=False)
    shares = random.uniform(0.3, 1, len(names)) * random.lognormal(0, 0.3, (count, len(names)))
    catches = np.round(shares / shares.sum(axis=1, keepdims=True) * np.array(catch)[:, None])
    indices = {
        name: np.round(10 ** random.uniform(0, 2) * biomass / size * random.lognormal(0, 0.12, count), 3)
        for name in random.choice(SURVEYS, random.integers(1, 3), replace=False)
    }
    return years, dict(zip(names, catches.T, strict=True)), indices, biomass


def beside_the_catch(random, years, catches):
    """Each kind's columns, with its usual names."""
    whole = sum(catches.values())
    steps = np.repeat([round(whole[at : at + 4].max() * 1.2, -1) for at in range(0, len(years), 4)], 4)[
        : len(years)
    ]
    count = np.round(whole * 1000 / random.uniform(0.5, 20) * random.lognormal(0, 0.06, len(years)))
    return [
        (whole, ["Total_t", "All gears", "Summe", "Gesamt"]),
        (whole * 1000, ["Total (kg)", "kg"]),
        (np.cumsum(whole), ["Cumulative", "Running"]),
        (np.where(years > years[6], steps, np.nan), ["TAC", "Cuota", "Plafond"]),
        (steps, ["Agreed TAC", "Catch limit", "Ceiling"]),
        (count, ["Catch (number)", "Individuals", "Stk"]),
        (years // 10 * 10, ["Decade", "Period"]),
        (years + 1, ["Year end", "Cohort"]),
        (np.arange(len(years)) + 1, ["Row", "t"]),
        (np.full(len(years), 27), ["Area code", "FAO"]),
        (1 + (years > years[9]), ["Regime", "Source id"]),
    ]


def beside_the_index(random, years, whole, index, biomass):
    cv = random.uniform(0.1, 0.35, len(years))
    logged = [(np.round(index * np.exp(side * 1.96 * cv), 3), names) for side, names in LIMITS.items()]
    plain = [(np.round(index * (1 + side * 1.96 * cv), 3), names) for side, names in LIMITS.items()]
    return [
        logged if random.random() < 0.5 else plain,
        [(np.round(whole / biomass, 4), ["Harvest rate", "F", "Exploitation"])],
        [(np.round(whole / index, 1), ["Effort", "Days"])],
        [(np.round(100 * cv), ["CV (%)", "CV", "Precision"])],
        [(np.round(index / index.mean(), 4), ["Scaled", "Relative"])],
        [(years // 10 * 10, ["Decade"])],
        [(np.full(len(years), 7), ["Month of survey", "Vessel"])],
    ]


LIMITS = {-1: ["lower", "q025", "LCL", "inf"], 1: ["upper", "q975", "UCL", "sup"]}


def written(years, columns):
    rows = (
        [year, *("" if np.isnan(v[at]) else f"{v[at]:.12g}" for v in columns.values())]
        for at, year in enumerate(years)
    )
    return table(",".join(["Year", *columns]), rows)


def mixed(random, columns, extras, spare_names):
    named = [(spare_names.pop() if random.random() < 0.5 else random.choice(names), v) for v, names in extras]
    every = [*columns.items(), *named]
    return dict(every[at] for at in random.permutation(len(every)))


def files_of(years, catches, indices, one_table):
    if one_table:
        return {"stock.csv": written(years, catches | indices)}
    return {"catch.csv": written(years, catches), "index.csv": written(years, indices)}


def fitted_data(stock):
    """All that the fit sees, whatever the series are called."""
    catch, index = stock.data.catch, stock.data.index
    whole = np.nansum(catch.values(stock.fleet_names, catch.rows), axis=1)
    return (
        catch.rows,
        (whole * KILOGRAMS[stock.unit]).tolist(),
        sorted(index.values(stock.index_names, catch.rows).T.tolist()),
    )


def trial(seed):
    """The drafts without and with bystanders, and the files of the second."""
    random = np.random.default_rng(seed)
    years, catches, indices, biomass = simulated(random)
    first = next(iter(indices.values()))
    kinds = beside_the_catch(random, years, catches)
    of_catch = [kinds[at] for at in random.choice(len(kinds), random.integers(0, 3), replace=False)]
    kinds = beside_the_index(random, years, sum(catches.values()), first, biomass)
    of_index = [
        one for at in random.choice(len(kinds), random.integers(0, 3), replace=False) for one in kinds[at]
    ]
    if one_table := random.random() < 0.35:
        catches = {f"{name} catch": values for name, values in catches.items()}
        indices = {f"{name} CPUE": values for name, values in indices.items()}
    spare = list(random.permutation(MEANINGLESS))
    files = files_of(
        years, mixed(random, catches, of_catch, spare), mixed(random, indices, of_index, spare), one_table
    )
    return read_files(files_of(years, catches, indices, one_table)), read_files(files), files


def test_bystanders_change_nothing_without_a_question():
    unasked = 0
    for seed in range(150):
        plain, crowded, files = trial(seed)
        assert plain.stock, (seed, plain.obstacles())
        if not crowded.open_questions:
            assert fitted_data(crowded.accepted()) == fitted_data(plain.stock), (seed, files)
            unasked += 1
    assert unasked > 75
