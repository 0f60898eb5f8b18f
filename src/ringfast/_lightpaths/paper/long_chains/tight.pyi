from ringfast._engine.budget import Meter
from ringfast._lightpaths.trails.pool import Trails

def take_tight_valid(trails: Trails, meter: Meter) -> bool: ...
