"""Whether a fit can be trusted, for any model."""
