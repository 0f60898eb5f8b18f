from typing import Any

from numpy.typing import NDArray

def cheapest_runs(counts: NDArray[Any], before: NDArray[Any], classes: NDArray[Any]) -> int: ...
