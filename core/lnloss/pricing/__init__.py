"""Fit to prices, with intervals."""
