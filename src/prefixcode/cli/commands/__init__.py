"""One file per command. What they share is in the folder above."""
