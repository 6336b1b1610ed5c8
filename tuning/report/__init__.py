"""Figures, tables and the HTML report, drawn from what a store holds."""
