"""Sample to Fit."""
