"""Results as plotly figures, tables and sentences, in one theme."""
