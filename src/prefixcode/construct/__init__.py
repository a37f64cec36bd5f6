"""Weights to lengths: one file per algorithm, and `choose`, which picks among them."""
