"""Fish stock assessment and the risk of future catch limits."""

__version__ = "0.1.0"
