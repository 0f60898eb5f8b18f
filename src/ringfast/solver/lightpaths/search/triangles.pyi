from ringfast.solver.engine.budget import Meter
from ringfast.solver.lightpaths.trails.pool import Trails

def take_triangles(trails: Trails, wanted: int, seed: int, meter: Meter) -> None: ...
