"""Proofs of optimality and of infeasibility for small rings."""
