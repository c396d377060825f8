"""The three files that WEC-Sim's reader of Capytaine's results opens.

WEC-Sim takes a body at rest, with its rotations about its centre of gravity.
"""

from collections.abc import Collection
from pathlib import Path

from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.io.exchange import reframe
from hydro_bem.io.store import files as store
from hydro_bem.io.text.listing import format_numbers, write_lines
from hydro_bem.seakeeping.result import Response


def prepare(result: Response, files: Collection[str]) -> Response:
    """The result at rest, about the centre of gravity."""
    result = reframe.ascending(reframe.at_rest(result), "omega", "heading")
    return reframe.about(result, result.mass.center)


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
