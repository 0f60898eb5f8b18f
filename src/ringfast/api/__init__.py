"""The front door: the Instance and Plan that users hold, and the calls that make them."""
