"""Claim-severity models for payments with deductibles, limits and coinsurance."""
