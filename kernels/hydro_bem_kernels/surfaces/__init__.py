"""The three-dimensional Green function, integrated over the panels of a surface."""
