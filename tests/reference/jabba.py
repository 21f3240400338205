"""JABBA's results for four public stocks, read in place."""

import pandas as pd

from tests.reference.public import PUBLIC

FOLDER = PUBLIC / "jabba"
STOCKS = {
    "swordfish_south": "South Atlantic swordfish",
    "bigeye": "Atlantic bigeye",
    "polacheck_albacore": "Albacore, 1967-1989",
    "punt_albacore": "Albacore, 1957-1991",
}


def table(stock, name="reference", index=0):
    return pd.read_csv(FOLDER / stock / f"{name}.csv", index_col=index)
