"""The designs that a planner would build without a solver."""
