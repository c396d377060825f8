"""Hull in, forces out."""
