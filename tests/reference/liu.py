"""Liu's Tables 3 and 4: (MSY in kt, best effort) by effort series and k, for m = 0, 1.001 and 2."""

SHAPES = (0, 1.001, 2)
PRINTED = {
    ("hooks", 3): ((25.32, None), (22.65, 83.02), (23.68, 75.40)),
    ("hooks", 4): ((21.36, None), (22.23, 74.00), (23.04, 77.52)),
    ("intensity", 3): ((25.89, None), (22.64, 98.86), (23.67, 96.28)),
    ("intensity", 4): ((21.89, None), (22.28, 106.78), (23.03, 98.94)),
}
