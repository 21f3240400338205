"""A block of cells that was copied from a spreadsheet: its text, its numbers, and where in a grid they go."""
