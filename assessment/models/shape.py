"""The shape p of the yield curve, and B_MSY/K, which says the same in a scientist's terms."""

import numpy as np

from assessment.stock.settings import HIGHEST_SHAPE, LOWEST_SHAPE


def bmsy_over_k(p: np.ndarray) -> np.ndarray:
    """(1 + p)^(-1/p): a half for Schaefer's p = 1, and 1/e for Fox's p = 0 (Pella & Tomlinson 1969)."""
    return np.exp(-np.divide(np.log1p(p), p, out=np.ones_like(p), where=p != 0))


def shape_at(share: float) -> float | None:
    """The p whose B_MSY/K is `share`; `None` if no shape that is allowed has it."""
    from scipy.optimize import brentq

    lowest, highest = bmsy_over_k(np.array([LOWEST_SHAPE, HIGHEST_SHAPE]))
    if not lowest <= share <= highest:
        return None
    return float(
        brentq(lambda p: bmsy_over_k(np.array([p]))[0] - share, LOWEST_SHAPE, HIGHEST_SHAPE, xtol=1e-12)
    )
