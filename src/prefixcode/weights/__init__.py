"""Checking, counting and combining weights."""
