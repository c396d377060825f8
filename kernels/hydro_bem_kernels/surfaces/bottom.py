"""The smooth part of what a flat bottom adds to the Green function."""

import math

import numpy as np

from hydro_bem_kernels.compiler import kernel
from hydro_bem_kernels.lanes import WIDTH, add_product, load, spread, store


@kernel
def add_bottom(
    points: np.ndarray,
    panels: np.ndarray,
    step: float,
    lowest: float,
    table: np.ndarray,
    found: np.ndarray,
) -> None:
    """Add to `found` two tabulated functions; the arrays are those of `assemble`.

    `table` is (2, distance, height, WIDTH) at equal steps of the horizontal distance,
    and of z + ζ from 2 × `lowest` or of z − ζ from `lowest`. Its lanes hold the real
    and imaginary parts of the value, of the derivative in the distance over that
    distance, and of the derivative in ζ.
    """
    sides, count = points.shape[0], panels.shape[1]
    looked = np.empty((count, WIDTH))
    for i in range(points.shape[1]):
        for side in range(sides):
            x, y, z = points[side, i, 0], points[side, i, 1], points[side, i, 2]
            for j in range(count):
                place = math.sqrt((panels[0, j] - x) ** 2 + (panels[1, j] - y) ** 2)
                row = int(place / step)
                u, total = place / step - row, spread(0.0)
                for which in range(2):
                    if which:
                        height = (z - panels[2, j] - lowest) / step
                    else:
                        height = (z + panels[2, j] - 2 * lowest) / step
                    column = int(height)
                    for corner in range(4):
                        out, up = corner // 2, corner % 2
                        weight = height - column if up else 1 - height + column
                        values = load(table, (which, row + out, column + up))
                        total = add_product(
                            total, values, weight * (u if out else 1 - u)
                        )
                store(looked, j, total * panels[6, j])
            for parity in range(sides):
                sign = 1.0 - 2 * parity * side
                source, dipole = found[parity, 0, i], found[parity, 1, i]
                for j in range(count):
                    offset = (panels[0, j] - x) * panels[3, j]
                    offset += (panels[1, j] - y) * panels[4, j]
                    for part in range(2):
                        slope = offset * looked[j, 2 + part]
                        slope += panels[5, j] * looked[j, 4 + part]
                        source[2 * j + part] += sign * looked[j, part]
                        dipole[2 * j + part] += sign * slope
