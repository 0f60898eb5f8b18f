"""Plain data: the ring and its traffic, the problem, the plan and its evidence."""
