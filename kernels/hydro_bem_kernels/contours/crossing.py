"""Search for segments of a contour that cross each other."""

import numpy as np

from hydro_bem_kernels.compiler import inlined, kernel


@inlined
def _straddles(
    start: complex, end: complex, first: complex, second: complex, slack: float
) -> bool:
    """Whether two points lie more than `slack` to opposite sides of a line."""
    along = (end - start).conjugate()
    one, other = ((first - start) * along).imag, ((second - start) * along).imag
    margin = slack * (abs(along.real) + abs(along.imag))
    return min(one, other) < -margin and max(one, other) > margin


@kernel
def first_crossing(start: np.ndarray, end: np.ndarray, slack: float) -> int:
    """Index of a segment that crosses an earlier one, or -1. Points are y + iz.

    Segments that touch or overlap within `slack`, as a plate's two sides do, pass.
    """
    for one in range(start.size):
        low = min(start[one].imag, end[one].imag)
        high = max(start[one].imag, end[one].imag)
        for other in range(one):
            first, second = start[other], end[other]
            if (
                max(first.imag, second.imag) < low
                or min(first.imag, second.imag) > high
            ):
                continue
            if _straddles(start[one], end[one], first, second, slack) and _straddles(
                first, second, start[one], end[one], slack
            ):
                return one
    return -1
