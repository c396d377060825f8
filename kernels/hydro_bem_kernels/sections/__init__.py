"""The two-dimensional Green functions, and the solve of a section."""
