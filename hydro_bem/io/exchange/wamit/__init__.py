"""WAMIT's numeric files."""
