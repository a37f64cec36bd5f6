"""Files, text for people, JSON values and logarithms. Nothing here knows of codes."""
