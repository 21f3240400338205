"""The results that are dataclasses of plain values: what each depends on, and how it is computed and cached."""

import json
from collections.abc import Callable
from dataclasses import asdict
from functools import cache
from typing import Any, NamedTuple, TypeVar

import numpy as np
from pydantic import TypeAdapter

from assessment.analysis.advice import Finding, Matrix, find_tac, matrix_tacs, strategy_matrix, target_year
from assessment.analysis.diagnostics.profiles import Likelihood, explore
from assessment.analysis.diagnostics.refits import Refits, refit
from assessment.analysis.robustness import Robustness, members_of, robustness_of, weighted_stocks
from assessment.analysis.sensitivity import Spread, spread_of
from assessment.analysis.trajectories import projection_years
from assessment.compiled import Progress, part_of
from assessment.service.results.cache import Results, cached, read_arrays
from assessment.service.storage.analyses import digest
from assessment.stock import Stock

Plain = TypeVar("Plain")


class Kind(NamedTuple):
    result: type
    label: str
    inputs: Callable[[Results], Any]
    compute: Callable[[Results, Progress | None], Any]


def _of_the_fit(results: Results) -> Any:
    return [results.fit_key, results.stock.risk.seed]


def _of_a_set(results: Results, weighted: bool) -> Any:
    cases = weighted_stocks(results.stock, weighted)
    return [
        results.fit_key,
        [(name, weight, Results(case).projection_inputs()) for name, (weight, case) in cases.items()],
    ]


def _of_the_finder(results: Results) -> Any:
    advice = results.stock.advice
    question = advice.model_dump(exclude={"lowest", "highest", "step", "year"})
    return [_of_a_set(results, advice.weighted), question, target_year(results.stock)]


def _of_the_matrix(results: Results) -> Any:
    stock = results.stock
    return [
        _of_a_set(results, stock.advice.weighted),
        matrix_tacs(stock),
        stock.advice.model_dump(include={"highest", "step", "fixed"}),
        len(projection_years(stock)),
    ]


def _over_a_set(
    analysis: Callable[..., Any], weighted: Callable[[Stock], bool]
) -> Callable[[Results, Progress | None], Any]:
    def compute(results: Results, progress: Progress | None) -> Any:
        members = members_of(results.stock, weighted(results.stock), cached, part_of(progress, 0, 0.5))
        return analysis(results.stock, members, part_of(progress, 0.5, 1))

    return compute


KINDS = {
    kind.result.__name__: kind
    for kind in (
        Kind(Refits, "Checking the fit", _of_the_fit, lambda r, told: refit(r.compute_fit(), told)),
        Kind(
            Likelihood,
            "Profiling the likelihood",
            _of_the_fit,
            lambda r, told: explore(r.compute_fit(), told),
        ),
        Kind(
            Spread,
            "CVs",
            Results.draws_key,
            lambda r, told: spread_of(r.compute_fit(), r.compute_draws(progress=told)),
        ),
        Kind(
            Finding,
            "Searching for the TAC",
            _of_the_finder,
            _over_a_set(find_tac, lambda s: s.advice.weighted),
        ),
        Kind(
            Matrix,
            "The strategy matrix",
            _of_the_matrix,
            _over_a_set(strategy_matrix, lambda s: s.advice.weighted),
        ),
        Kind(
            Robustness,
            "Projecting the cases",
            lambda r: [_of_a_set(r, True), r.projection_keys()],
            _over_a_set(robustness_of, lambda _: True),
        ),
    )
}

_adapter: Any = cache(TypeAdapter)


def key_of(results: Results, kind: type) -> str:
    """Raises `InputError` if the stock's settings ask for something impossible."""
    return digest([kind.__name__, KINDS[kind.__name__].inputs(results)])


def stored(key: str, kind: type[Plain]) -> Plain | None:
    arrays = read_arrays(key)
    return _adapter(kind).validate_python(json.loads(arrays["json"].tobytes())) if arrays else None


def computed(results: Results, kind: type[Plain], progress: Progress | None = None) -> Plain:
    if (found := stored(key := key_of(results, kind), kind)) is not None:
        return found
    result = KINDS[kind.__name__].compute(results, progress)
    results.write(key, {"json": np.frombuffer(json.dumps(asdict(result)).encode(), np.uint8)})
    return result
