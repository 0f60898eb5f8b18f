"""The ITU-T G.694.1 frequency grids, as 40- and 80-channel C-band equipment uses them."""

from typing import NamedTuple

_FIRST_GHZ = 192_100  # channel C21
_SPEED_OF_LIGHT = 299_792_458  # m/s, which is also nm x GHz


class Grid(NamedTuple):
    """Equally spaced channels. Wavelength 0 is C21, and each next one is a step higher in frequency."""

    spacing_ghz: int
    channels: int

    def channel(self, wavelength: int) -> str:
        """C21 is 192.1 THz and C22 is 192.2 THz; H21 lies half way between them."""
        number, half = divmod(self._ghz(wavelength) - 190_000, 100)
        return f"{'H' if half else 'C'}{number}"

    def thz(self, wavelength: int) -> float:
        return self._ghz(wavelength) / 1000

    def nm(self, wavelength: int) -> float:
        return round(_SPEED_OF_LIGHT / self._ghz(wavelength), 2)

    def _ghz(self, wavelength: int) -> int:
        return _FIRST_GHZ + wavelength * self.spacing_ghz


GRIDS = (Grid(100, 40), Grid(50, 80))


def grid_for(wavelengths: int) -> Grid | None:
    """The widest spacing that has room for this many wavelengths, if any has."""
    return next((grid for grid in GRIDS if wavelengths <= grid.channels), None)
