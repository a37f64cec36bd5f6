"""One module per command. Shared code is in the parent package."""
