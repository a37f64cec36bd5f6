"""Optimal codes for digits of unequal cost: Karp's problem, for every objective."""
