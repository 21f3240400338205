"""Two analyses side by side, as sentences, tables and charts."""
