"""Reductions that keep the optimum. Each says for which problems it does."""
