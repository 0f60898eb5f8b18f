"""From prices to a plan: whole packings of the columns that the prices make cheap."""
