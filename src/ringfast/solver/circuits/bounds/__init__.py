"""Lower bounds for circuits: by node, and by site sets."""
