"""Circuits that share wavelengths, and lightpaths under the rules of sites or of a ring in service."""
