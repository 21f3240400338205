"""The Bayesian statistical catch-at-age model of Hillary & Mosqueira (2006)."""
