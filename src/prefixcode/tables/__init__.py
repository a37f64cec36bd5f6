"""Users' files to weights, or to a code's words.

A reading is one whole account of a file: how its lines are cut into cells (`cuts`), which of those
are the body and which way it runs (`body`), and which columns hold the symbols and the values.
`choose` proposes all that the options allow, `rules` drops those that the evidence is against, and
if the rest give different codes, the user is asked. Last, `checks` and `weight_checks` look
for signs of a misread.
"""
