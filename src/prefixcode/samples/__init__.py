"""Reading sample messages from users' files: lines, table columns, JSON and catalogues.

Start at `read`. A "question" is an `OptionNeededError`, which names the options that resolve an
ambiguity. A "spelling" is how a line represents a message's bytes: text, JSON, hex or base64.
"""
