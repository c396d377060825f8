"""The two-dimensional radiation problem of a section."""
