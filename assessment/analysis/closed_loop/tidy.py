"""The simulations as a tidy table, with a row for each simulation and year."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from assessment.analysis.closed_loop.performance import Weighted, status_of
from assessment.io import spreadsheet_text

if TYPE_CHECKING:
    import pandas as pd


def tidy(scenario: str, cases: Sequence[Weighted], first_year: int) -> "pd.DataFrame":
    """`weight` is a simulation's share of the whole. The last two columns are blank outside a rule's cycles."""
    import pandas as pd  # slow to import

    frames = []
    for case, weight, runs in cases:
        years, simulations = runs.tac.shape
        believed, failed = np.full((2, years, simulations), np.nan)
        if runs.beliefs is not None:
            believed[list(runs.cycles)] = runs.beliefs
        if runs.failed is not None:
            failed[list(runs.cycles)] = runs.failed
        by_year = {
            "b_over_bmsy": status_of(runs),
            "f_over_fmsy": runs.f / runs.reference["f_msy"],
            "biomass": runs.biomass,
            "tac": runs.tac,
            "catch": runs.catch,
            "believed_b_over_bmsy": believed,
            "failed_fit": failed,
        }
        labels = {
            "rule": scenario,
            "case": case,
            "weight": weight / simulations,
            "simulation": np.repeat(np.arange(1, simulations + 1), years),
            "year": np.tile(first_year + np.arange(years), simulations),
        }
        frames.append(pd.DataFrame(labels | {name: values.T.ravel() for name, values in by_year.items()}))
    return pd.concat(frames, ignore_index=True)


def csv_of(table: "pd.DataFrame", with_header: bool = True) -> bytes:
    """Six digits, and no name that a spreadsheet would run as a formula."""
    names = {
        column: table[column].map({name: spreadsheet_text(name) for name in table[column].unique()})
        for column in ("rule", "case")
    }
    return (
        table.assign(**names)
        .to_csv(index=False, header=with_header, float_format="%.6g", lineterminator="\n")
        .encode()
    )
