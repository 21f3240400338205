"""Harvest rules in the loop of a simulation: the data that they get, the TACs that they set, and how they do."""
