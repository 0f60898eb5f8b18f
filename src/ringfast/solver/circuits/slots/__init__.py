"""Time slots: a colouring of circular arcs, one wavelength at a time."""
