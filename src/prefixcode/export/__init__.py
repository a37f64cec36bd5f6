"""Codes in other forms: codebooks, the tables of standards, C, JavaScript and DOT."""
