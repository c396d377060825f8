"""The three files that WEC-Sim's reader of Capytaine's results opens.

WEC-Sim takes a body at rest, with its rotations about its centre of gravity.
"""

from pathlib import Path

from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.io.exchange import reframe
from hydro_bem.io.store import netcdf
from hydro_bem.io.store.flat import flatten
from hydro_bem.io.text.listing import format_numbers, write_lines
from hydro_bem.seakeeping.result import Response


def write(result: Response, paths: dict[str, Path]) -> None:
    """Write the NetCDF file and, in Nemoh's form, the hydrostatics beside it."""
    result = reframe.ascending(reframe.at_rest(result), "omega", "heading")
    result = reframe.about(result, result.mass.center)
    netcdf.write(result, flatten(result), paths[".nc"])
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
