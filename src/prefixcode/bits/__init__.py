"""Lengths to words, and symbols to raw bits and back."""
