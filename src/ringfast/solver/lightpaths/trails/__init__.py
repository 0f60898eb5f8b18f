"""Arcs pooled and taken as trails, and trails rounded to segments on wavelengths."""
