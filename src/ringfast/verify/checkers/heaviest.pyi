from typing import Any

from numpy.typing import NDArray

def heaviest_laps(first: NDArray[Any], arcs: NDArray[Any], gap: int | None) -> tuple[int, int]: ...
