"""Translation catalogues, read as an ordered mapping from key to text. Start at `read`."""
