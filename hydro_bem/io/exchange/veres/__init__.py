"""VERES's result files."""
