"""The lnloss window."""
