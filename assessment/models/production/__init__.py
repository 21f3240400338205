"""Production models: the stock as one biomass, with no ages."""
