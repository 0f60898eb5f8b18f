"""A plan in the making: its ADMs and routes, an index of its hops, and what it costs."""
