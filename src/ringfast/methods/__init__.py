"""A file a method: the order of its steps, its budgets, and when it stops."""
