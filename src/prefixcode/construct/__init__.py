"""From weights to codeword lengths: one file per algorithm, and `choose`, which picks one.

Terms used throughout:

    leaf     a symbol's weight, as a merge algorithm sees it (see `leaves.py`)
    profile  the number of codewords of each length (see `ranking.py`)
    level    one of the allowed codeword lengths (see `levels.py`)
    rising   sorted in ascending order
    budget   a limit on the work of an exact search, beyond which it is refused (see `budget.py`)
"""
