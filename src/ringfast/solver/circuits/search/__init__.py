"""The search for plans: annealing over which sites each wavelength serves."""
