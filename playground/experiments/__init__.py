"""Experiment and Result, with the saved form, the fixes and the ways in which a result shows itself."""
