"""Files of translations, as an ordered mapping from key to text. `read.py` is the way in."""
