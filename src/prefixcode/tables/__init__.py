"""Users' files to weights, or to a code's words.

A reading is one whole account of a file: how its lines are cut into cells (`cuts`), which of those
are the body and which way it runs (`body`), and which columns hold the symbols and the values.
Each is charged for what it leaves unexplained (`doubts`). The cheapest wins; among equals that
give different codes, the user is asked (`choose`).
"""
