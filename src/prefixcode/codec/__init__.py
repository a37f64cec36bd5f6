"""Codes at work: raw bits, and the self-describing container."""
