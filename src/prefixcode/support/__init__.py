"""General helpers for files, text, JSON and logarithms. Nothing here depends on prefix codes."""
