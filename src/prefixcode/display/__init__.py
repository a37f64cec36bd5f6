"""How the results of an analysis show at a prompt and in a notebook."""
