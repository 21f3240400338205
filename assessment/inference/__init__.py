"""Searches, samplers and chain diagnostics. They know nothing of what is modelled."""
