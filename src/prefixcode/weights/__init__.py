"""Checking and counting weights."""
