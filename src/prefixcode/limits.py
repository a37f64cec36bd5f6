"""Size limits on input, checked before any work starts. See docs/limits.md."""

MAX_SYMBOLS = 2**26
MAX_BLOCKS, MAX_BLOCK_SIZE = 2**20, 64
MAX_RADIX = 256
MAX_WORD_DIGITS = 2**24
MAX_SPELLED_DIGITS = 2**30  # all the codewords of one code, when they are written out

MAX_FILE_BYTES = 2**30  # a table or a codebook
MAX_LINE_CHARACTERS = 2**24
MAX_COLUMNS = 2**20
MAX_NUMBER_DIGITS = 4000  # also the largest decimal exponent
MAX_NESTING = 32
