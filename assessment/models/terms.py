"""The quantities and series that a fit gives, as most models mean them. A family may reword any."""

from assessment.words import Term, ratio

QUANTITIES = {
    "msy": Term(
        "MSY", "Maximum sustainable yield: the largest catch that can be taken every year.", "{unit}"
    ),
    "tac_status_quo": Term(
        "Status-quo TAC", "Next year's catch if fishing is as hard as last year.", "{unit}"
    ),
    "replacement_yield": Term(
        "Replacement yield", "Next year's catch that leaves the stock its size.", "{unit}"
    ),
    "biomass": Term("Biomass B", "The weight of the fish that the gear can take, in mid-year.", "{unit}"),
    "depletion": Term("B/{K}", "Biomass as a share of {K}, the biomass with no fishing.", show=ratio),
    "b_over_bmsy": Term(
        "B/B_MSY", "Biomass against the level that gives MSY. Below 1 is overfished.", show=ratio
    ),
    "f_over_fmsy": Term(
        "{F}/{F}_MSY", "Fishing against the rate that gives MSY. Above 1 is overfishing.", show=ratio
    ),
    "k": Term("Unfished biomass {K}", "The biomass that the stock would have with no fishing.", "{unit}"),
    "b_msy": Term("B_MSY", "The biomass at which the stock gives its maximum sustainable yield.", "{unit}"),
    "f_msy": Term("{F}_MSY", "The fishing mortality that gives the maximum sustainable yield.", "per year"),
    "steepness": Term("Steepness", "The share of unfished recruits left at 20% of unfished spawners."),
    "r": Term("Growth rate r", "How fast the stock grows when it is small.", "per year"),
    "p": Term("Shape p", "The lean of the yield curve: 1 is Schaefer's, and 0 is Fox's."),
    "biomass_end": Term("Closing biomass", "The biomass at the end of the last year.", "{unit}"),
    "initial_depletion": Term("First year's B/{K}", "B/{K} when the catch record starts.", show=ratio),
}

SERIES = {
    "catch": Term("Catch", "The recorded catch of the fleets in the model.", "{unit}"),
    "biomass": QUANTITIES["biomass"],
    "spawning_biomass": Term(
        "Spawning biomass",
        "The year's spawning output: the weight of mature fish, unless the stock gives a fecundity.",
        "{unit}",
    ),
    "f": Term("{F}", "Fishing mortality, summed over fleets.", "per year"),
    **{name: QUANTITIES[name] for name in ("depletion", "b_over_bmsy", "f_over_fmsy")},
}
