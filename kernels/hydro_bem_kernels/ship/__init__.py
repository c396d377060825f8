"""Along the hull: the incident wave, its forces, and the motions."""
