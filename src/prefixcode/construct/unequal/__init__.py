"""Optimal codes for digits of unequal cost (Karp's problem), for every objective.

Costs are counted in integer *levels* (see `DigitCosts`). A node's level is the cost of the path to
it, and to *split* a node is to give it one child per digit.
"""
