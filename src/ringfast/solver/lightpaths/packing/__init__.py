"""Packing columns into rows: the linear program that gives prices, and the search for whole packings.

Nothing here knows about rings. ``bounds`` says what the rows and columns are in each variant.
"""
