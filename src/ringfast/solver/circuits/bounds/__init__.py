"""Lower bounds for circuits: by node, by hops, by density and by site sets."""
