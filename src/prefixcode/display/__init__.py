"""Displaying analysis results at the Python prompt and in notebooks."""
