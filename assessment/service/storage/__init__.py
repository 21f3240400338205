"""The database, and what it keeps: analyses, cached results and uploads."""
