"""From bytes, or from Python's own tables, to a table of cells."""
