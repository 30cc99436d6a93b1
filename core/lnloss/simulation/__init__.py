"""How the methods behave when the truth is known: in theory, and by Monte Carlo."""
