"""Sections, hulls and their hydrostatics."""
