"""Where a search starts: first designs, and which of them race."""
