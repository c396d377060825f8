"""Our own NetCDF, JSON and CSV files."""
