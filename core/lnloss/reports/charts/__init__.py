"""A Chart as a matplotlib figure."""
