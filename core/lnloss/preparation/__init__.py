"""Table and settings to the claims that are fitted, with the fate of every row."""
