"""Analyses that work on any fitted model."""
