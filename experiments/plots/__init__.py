"""Figures. Each is a function from a table of runs to a Matplotlib figure."""
