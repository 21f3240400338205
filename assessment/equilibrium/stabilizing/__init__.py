"""The catch that holds the parental biomass where it is (Majkowski & Hampton)."""
