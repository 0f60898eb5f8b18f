from ringfast.solver.engine.budget import Meter
from ringfast.solver.lightpaths.trails.pool import Trails

def take_tight_valid(trails: Trails, meter: Meter) -> bool: ...
