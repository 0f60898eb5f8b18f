"""Matrices: their ``layout``, the ``margins`` and ``totals`` to leave out, their ``nodes`` and amounts."""
