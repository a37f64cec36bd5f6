"""Users' files to sample messages: lines, columns of tables, JSON and catalogues."""
