"""The Bayesian state-space production model of Winker, Carvalho & Kapur (2018)."""
