"""Phases 1 to 5 of Călinescu and Wan, and Phases 4.1 to 4.3 of their improved algorithm."""
