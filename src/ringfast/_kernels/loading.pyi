import numpy as np
from numpy.typing import NDArray

from ..arrays import Int32s

def heaviest_cut(nodes: int, low: Int32s, high: Int32s) -> tuple[int, int, int]: ...
def cover(low: Int32s, needed: Int32s) -> NDArray[np.bool_]: ...
