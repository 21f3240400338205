"""Harvest rules in a closed loop: the finding and the tables in `summary`, and the figures in `charts`."""
