"""How good a code is, and how the best one changes with the objective."""
