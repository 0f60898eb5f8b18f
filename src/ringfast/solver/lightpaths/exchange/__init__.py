"""Trail exchange: a local search that needs no prices, and serves every variant."""
