"""Reading tables of weights or codewords from users' files, and detecting their layout.

The reader proposes every plausible interpretation of a file, and then eliminates all but one:

    decoding    bytes to text
    cuts        text to grids of cells, one for each possible delimiter. A `Cut` is one such split.
                `documents` does this for JSON and Python literals, and `workbook` for spreadsheets
    body        a grid to its data rows and header. A `Layout` is a cut with its body
    choose      each layout to `Reading`s: a column of values, and a column of symbols or none
    rules       drops the readings that the evidence is against
    extract     a reading to symbols and values
    checks, weight_checks, totals
                look for signs that the chosen reading is wrong

If the remaining readings give different codes, or a check fails, the reader "asks a question": it
raises `OptionNeededError` with the options that would resolve it. Start at `read.read_table`.
"""
