"""Contours in a plane: their crossings, offsets and panels."""
