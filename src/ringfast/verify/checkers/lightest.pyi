from typing import Any

from numpy.typing import NDArray

class Digraph:
    def __init__(self, nodes: int, tail: NDArray[Any], head: NDArray[Any], price: NDArray[Any]) -> None: ...

def light_cycle(forward: Digraph, backward: Digraph, scale: int, three_arcs: bool = False) -> int: ...
def light_descending_path(
    forward: Digraph, surplus: NDArray[Any], end_price: NDArray[Any], scale: int
) -> int: ...
def has_light_path(
    forward: Digraph, backward: Digraph, position: NDArray[Any], end_price: NDArray[Any], scale: int
) -> bool: ...
