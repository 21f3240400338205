"""What the picker says of a bundled stock: its model, and the pages that it can fill."""

from assessment.models import family_of
from assessment.stock import Stock
from assessment.words import listed

TITLES = {
    "/": "Status",
    "/data": "Data",
    "/diagnostics": "Fit diagnostics",
    "/sensitivity": "Sensitivity",
    "/trajectories": "TAC trajectories",
    "/per-recruit": "Y/R and SPR",
    "/stabilizing": "Stabilizing catch",
}


def pages_of(stock: Stock) -> list[str]:
    """The paths of the pages that open on a result."""
    family = family_of(stock)
    has_catch = bool(stock.data.catch)
    is_dynamic = has_catch and not family.curve_method
    filled = {
        "/": has_catch,
        "/data": True,
        "/diagnostics": is_dynamic,
        "/sensitivity": has_catch,
        "/trajectories": is_dynamic,
        "/per-recruit": bool(stock.selectivities()) or family.fits_age_samples,
        "/stabilizing": bool(stock.stabilizing) or (is_dynamic and family.has_ages),
    }
    return [path for path in TITLES if filled[path]]


def about(stock: Stock) -> str:
    paths = pages_of(stock)
    pages = "every page" if len(paths) == len(TITLES) else listed([TITLES[path] for path in paths])
    model = family_of(stock).title if stock.data.catch else "No catch series"
    return f"{model}. Fills {pages}."
