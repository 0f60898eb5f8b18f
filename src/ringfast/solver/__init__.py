"""The two solvers, the engine that they run on, and one call of either. Nothing here touches a file."""
