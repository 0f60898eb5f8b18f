"""Lower bounds for circuits: by node, by spare room, by hops, by density and by site sets."""
