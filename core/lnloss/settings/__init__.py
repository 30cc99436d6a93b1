"""Everything the user chooses, frozen. Standard library only, so the window can open before the numerics load."""
