"""Weight tables in; codebooks, C, JPEG and DEFLATE tables out."""
