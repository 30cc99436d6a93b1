"""The parts from which the tabs are built. Every string they take is plain text, never markup."""
