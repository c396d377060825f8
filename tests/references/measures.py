"""How results are compared with references."""

import numpy as np

from hydro_bem.validation.measurements import reference_table as reference_table


def impedance_of(result):
    """(a + b/(iω))/ρ of a section or a hull."""
    omega = result.omega[:, None, None]
    return (result.added_mass - 1j * (result.damping / omega)) / result.rho


def relative_error(value, reference, floor=0.05):
    """The greatest error of matrices, over the geometric mean of their diagonals."""
    size = np.sqrt(np.maximum(abs(np.diagonal(reference, axis1=-2, axis2=-1)), floor))
    return np.max(abs(value - reference) / size[..., None] / size[..., None, :])


def omega_of(wavenumber):
    return np.sqrt(9.81 * np.asarray(wavenumber, dtype=float))
