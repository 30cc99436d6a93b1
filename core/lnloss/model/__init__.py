"""Contracts, samples and families."""
