"""NOAA's model-comparison data (Li et al. 2021) and the golden tilefish, from the public folder."""

import pandas as pd

import assessment
from tests.reference.public import PUBLIC

FOLDER = PUBLIC / "cohorts"
REPLICATES = FOLDER / "noaa" / "replicates"


def opening_status(draws):
    """By draw: the last year's own spawning biomass over B_MSY, which is what the agencies report."""
    return draws.series["spawning_biomass"][:, -1] / draws.quantities["b_msy"]


def noaa_results():
    """The truth and each agency model's estimates, by replicate and model."""
    return pd.read_csv(REPLICATES / "reference.csv", index_col=["replicate", "model"])


def noaa_stock(replicate):
    def table(name, columns=None):
        rows = pd.read_csv(REPLICATES / f"{name}.csv").query(
            "replicate == @replicate", local_dict={"replicate": replicate}
        )
        values = rows.drop(columns=["year", "replicate"])
        values = values[list(columns)].rename(columns=columns) if columns else values
        return {"rows": rows["year"].tolist(), "columns": values.astype(float).to_dict("list")}

    changes = {
        "data.catch": table("catch_index", {"catch": "fleet"}),
        "data.index": table("catch_index", {"index": "survey"}),
        "data.ages": {gear: table(f"age_comp_{gear}") for gear in ("fleet", "survey")},
    }
    return assessment.load(assessment.load(FOLDER / "noaa"), changes)
