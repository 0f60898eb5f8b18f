from ringfast.solver.circuits.slots.colouring import Colouring

from .layout import Layout

class Slotter:
    def __init__(self, layout: Layout, colouring: Colouring) -> None: ...
