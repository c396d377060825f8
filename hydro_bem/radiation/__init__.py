"""A hull's added mass and damping, by any theory."""
