"""What Sun et al. (2002) and Majkowski & Hampton print."""

PLOTTED = {"per_recruit.highest_f": 2.5}

# Changes; then Y/R, SPR, the longline F for an SPR of 20%, and the highest Y/R.
SUN = {
    "M 0.3": ({}, (1.7, 0.45, 0.55, 2.2)),
    "M 0.2": ({"biology.natural_mortality": 0.2}, (None, None, 0.45, 3.4)),
    "M 0.4": ({"biology.natural_mortality": 0.4}, (None, None, 0.58, 1.5)),
    "Mature at 8": ({"biology.maturity": [0] * 7 + [1]}, (None, None, 0.4, None)),
}

# Table 3: catch in tonnes, and effort.
STRATEGIES = {
    "All together": (29_013, 0.798),
    "western_australia alone": (12_523, 4.842),
    "south_australia alone": (17_212, 2.495),
    "new_south_wales alone": (29_314, 10.968),
    "japan alone": (44_695, 1.606),
    "Without western_australia": (32_479, 0.928),
    "Without south_australia": (35_256, 1.136),
    "Without new_south_wales": (29_015, 0.856),
    "Without japan": (16_773, 1.501),
}

# Table 4, method II: fish in the stock and in the catch, by age class.
AGE_STRUCTURE = {3: (4_166_397, 784_576), 9: (678_149, 51_767), 14: (140_618, 6_637), 20: (37_685, 63)}

# Rows of Table 5: the four efforts, and the four catches.
ALLOCATIONS = {
    (0.5, 0.5, 0.5, 1.33): (1_546, 4_321, 1_504, 30_307),
    (1.0, 1.0, 1.0, 1.05): (2_965, 7_584, 2_300, 18_977),
    (1.5, 1.5, 1.5, 0.75): (4_262, 9_885, 2_546, 10_414),
}

# Tables 6 and 7: the percentage change in the catch for -25% and +25% in an input.
SENSITIVITY = {
    "method_1": {
        "mortality": (52.3, -53.5),
        "recruits": (-39.9, 39.9),
        "parental_biomass": (14.9, -14.9),
        "catch_weight": (-25.0, 25.0),
        "spawning_weight": (-29.9, 12.0),
        "young_share": (24.8, -36.7),
    },
    "method_2": {
        "mortality": (45.0, -50.8),
        "recruits": (-35.9, 33.4),
        "parental_biomass": (8.1, -10.5),
        "catch_weight": (25.0, 25.0),
        "spawning_weight": (-15.9, 6.3),
        "catchability": (0.0, 0.0),
    },
}
