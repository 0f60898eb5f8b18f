"""The files that stand beside the traffic: the ring, its sites, services, prices and the plan in service."""
