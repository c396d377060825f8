"""Numba kernels of hydro-bem: arrays in, arrays out, and no checks of input."""
