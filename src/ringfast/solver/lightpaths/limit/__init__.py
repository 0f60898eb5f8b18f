"""Fitting a plan to a limit on wavelengths."""
