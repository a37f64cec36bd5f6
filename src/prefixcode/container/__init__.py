"""The compressed container format: records, blocks, threads and file objects.

Start at `api`. `records` defines the terms, and docs/container.md is the specification.

    Compressing     content (to integers), models and blocks (encode), packing (frame), writer
    Decompressing   streams (in memory), pieces (from a file), reader
    Seeking         atlas, index, ranges
    Appending       append, survey
    Using a base    bases, matching, references
    Recovery        salvage, resume, scanner, window
    Threads         cores, parallel (ordered results), sharing (unordered)
"""
