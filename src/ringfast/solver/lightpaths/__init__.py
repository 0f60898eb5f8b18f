"""The paper's problem, in which each demand fills a wavelength."""
