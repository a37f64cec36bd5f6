"""Weight tables in: bytes → text → a grid of cells → its body → two columns → exact numbers."""
