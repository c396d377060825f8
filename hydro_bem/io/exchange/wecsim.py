"""The three files that WEC-Sim's reader of Capytaine's results opens.

WEC-Sim takes a body at rest, with its rotations about its centre of gravity.
"""

from collections.abc import Collection
from pathlib import Path

import numpy as np

from hydro_bem.errors import warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.io.exchange import completion, needs, reframe
from hydro_bem.io.store import files as store
from hydro_bem.io.text.listing import format_numbers, write_lines
from hydro_bem.seakeeping.result import Response
from hydro_bem.seakeeping.waves import wave_frequencies

# The defaults of BEMIO's radiationIRF: steps in frequency, and the times in s.
_STEPS, _TIME = 1001, np.linspace(0, 100, 1001)
# Those times sample this frequency, rad/s, four times a period. Damping above it would
# only make the kernel too steep for them.
_HIGHEST, _FINE_STEPS = 15.7, 785


def frequencies(hull: Hull, g: float) -> np.ndarray:
    """Those for a fluid memory; for a small hull, more of them in a shorter range."""
    omega = needs.memory_frequencies(hull, g)
    if omega[-1] <= _HIGHEST:
        return omega
    top = max(_HIGHEST, wave_frequencies(hull, g)[-1])
    return (top / _FINE_STEPS * np.arange(1, _FINE_STEPS + 1)).round(12)


def prepare(result: Response, files: Collection[str]) -> Response:
    """The result round the whole circle, about the centre of gravity."""
    result = completion.whole_circle(reframe.ascending(result, "omega"), "WEC-Sim")
    result = reframe.about(result, result.mass.center)
    _check_memory(result)
    return result


def _check_memory(result: Response) -> None:
    """WEC-Sim replaces A∞ by a mean over the lowest of its own frequencies."""
    omega, even = result.omega, np.linspace(result.omega[0], result.omega[-1], _STEPS)
    if omega.size > _STEPS:
        warn(f"WEC-Sim's radiationIRF takes at most {_STEPS} frequencies; give fewer")
        return
    at = even[: omega.size]
    damping = needs.resampled(omega, result.damping[0, 0], even)
    mass = needs.resampled(omega, result.added_mass[0, 0], at)
    found = (mass - needs.memory_mass(even, damping, _TIME, at)).mean(axis=0)
    true = completion.coefficients_of(result, np.inf).added_mass[0, 0].diagonal()
    if wrong := needs.misled_modes(found, true, result.mass_matrix):
        warn(
            "from these frequencies WEC-Sim's radiationIRF, with its default times, "
            f"will miss the added mass at infinite frequency in {wrong}; {needs.CURE}"
        )


def write(result: Response, paths: dict[str, Path]) -> None:
    """Write the NetCDF file and, in Nemoh's form, the hydrostatics beside it."""
    store.write(result, paths[".nc"], "netcdf")
    still, offset = hydrostatics(result.hull), result.origin * (1, 1, 0)
    centers = zip(
        "XYZ", still.center_of_buoyancy - offset, result.origin - offset, strict=True
    )
    write_lines(
        paths["Hydrostatics.dat"],
        [
            *(
                f" {a}F ={format_numbers(b)} - {a}G ={format_numbers(g)}"
                for a, b, g in centers
            ),
            f" Displacement ={format_numbers(still.volume)}",
            f" Waterplane area ={format_numbers(still.waterplane_area)}",
        ],
    )
    write_lines(paths["KH.dat"], (format_numbers(*row) for row in result.stiffness))
