"""The names and explanations of the measures of performance, for pages, commands and files."""

from assessment.words import Symbols, Term, catch_amount, chance, ratio

SIMULATED = "These data are simulated. They describe no real fishery."


INDICES = {
    "risk": Term(
        "Risk",
        "The chance that biomass falls below the limit in any year so far.",
        show=chance,
    ),
    "mean_catch": Term(
        "Mean catch", "The catch taken, averaged over the years so far.", "{unit}", catch_amount
    ),
    "p_green": Term(
        "P(green)",
        "The chance that B is at least B_MSY and {F} at most {F}_MSY.",
        show=chance,
    ),
    "p_above_bmsy": Term(
        "P(B > B_MSY)", "The chance that biomass is above the level that gives MSY.", show=chance
    ),
    "p_above_current": Term(
        "P(B > now)", "The chance that biomass is above the last assessed year's.", show=chance
    ),
    "mean_depletion": Term("Mean B/{K}", "Biomass as a share of the unfished level, on average.", show=ratio),
    "depletion_5pct": Term(
        "5% B/{K}", "A bad case: one simulation in twenty ends below this B/{K}.", show=ratio
    ),
    "catch_variability": Term(
        "Catch change",
        "The mean change in catch from one year to the next, over the mean catch.",
        show="{:.0%}".format,
    ),
    "years_to_rebuild": Term(
        "Years to rebuild", "Until B is above B_MSY in half of the simulations.", show="{:d}".format
    ),
    "mean_b_over_bmsy": Term(
        "Mean B/B_MSY", "A few fits with a tiny B_MSY can pull this mean up.", show=ratio
    ),
    "median_b_over_bmsy": Term(
        "Median B/B_MSY", "Half of the simulations end above this B/B_MSY.", show=ratio
    ),
}


def indices_in(symbols: Symbols) -> dict[str, Term]:
    """The performance indices, written in one model's symbols."""
    return {key: term.written_in(symbols) for key, term in INDICES.items()}
