"""The grid under the name by which the first release's pickled tables know it."""

from ringfast import channels


class Grid(channels.Grid):
    """Wavelength 0 is C21, and each next one is a step higher in frequency."""

    __slots__ = ()

    def channel(self, wavelength: int) -> str:
        return self.names()[wavelength]

    def thz(self, wavelength: int) -> float:
        return channels.thz(self.channel(wavelength))

    def nm(self, wavelength: int) -> float:
        return channels.nm(self.channel(wavelength))
