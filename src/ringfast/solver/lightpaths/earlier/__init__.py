"""The methods that the paper compares itself with, and the three transformations."""
