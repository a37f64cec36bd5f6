"""Self-describing compressed data: its records and blocks, threads and files."""
