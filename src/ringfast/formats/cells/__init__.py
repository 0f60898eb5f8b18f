"""From bytes to a table of cells, and what one cell can hold: a name, a heading or an amount."""
