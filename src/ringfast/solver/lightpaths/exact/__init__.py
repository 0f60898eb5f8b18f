"""Integer models for branch and bound."""
