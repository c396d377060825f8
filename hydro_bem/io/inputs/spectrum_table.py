"""A wave spectrum, from a table of frequency and density."""

import re

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.io.atomic import PathLike
from hydro_bem.io.text import units
from hydro_bem.io.text.columns import Columns, Field, read_columns
from hydro_bem.io.text.tables import read_table
from hydro_bem.seakeeping.spectra import TabulatedSea

_FIELDS = {
    "omega": Field(
        "omega, ω, w, angular frequency, circular frequency",
        "rad/s or 1/s",
        either="clock",
    ),
    "f": Field("f", "rad/s", assumed="hz", either="clock"),
    "frequency": Field("frequency, freq, wave frequency", "rad/s", "?", either="clock"),
    "period": Field("period, wave period, t", "s", either="clock"),
    "density": Field(
        "spectral density, energy density, variance density, density, spectrum, "
        "s, sf, sw, psd, energy, e",
        "m2 s/rad",
    ),
}
# What is left of a heading such as "S(f) [m2/Hz]" before its unit.
_ARGUMENT = re.compile(r"^(f|w|ω|omega)\b[)\s(\[]*")


def read_spectrum(path: PathLike, *, sheet: str | None = None) -> TabulatedSea:
    """A long-crested sea, from columns of density and of ω, f or period.

    A density with no unit, or in m² s, is taken per unit of the frequency's column.
    """
    columns = read_columns(read_table(path, sheet=sheet), _FIELDS)
    clock, _ = columns.values
    omega, density = columns[clock], columns.values["density"]
    if clock == "period":
        columns.refuse(omega <= 0, "the period is not above zero; mend it")
        omega = 2 * np.pi / omega
    columns.refuse(omega < 0, "the frequency is negative; give a one-sided spectrum")
    columns.refuse(density < 0, "the density is negative; give zero or more")
    repeated = np.ones(omega.size, bool)
    repeated[np.unique(omega, return_index=True)[1]] = False
    columns.refuse(
        repeated,
        "this frequency came before; give one spectrum, summed over its directions",
    )
    size = _density_unit(columns, clock)
    try:
        return TabulatedSea(omega, density * size)
    except HydroBemError as error:
        raise HydroBemError(f"{columns.name}: {error}") from None


def _density_unit(columns: Columns, clock: str) -> float:
    """What turns the densities into m² s/rad."""
    written = _ARGUMENT.sub("", columns.units["density"])
    if size := units.factor(written, "m2 s/rad"):
        return size
    size = units.factor(written or "m2 s", "m2 s")
    if size and clock != "period":
        return size / columns.factor(clock)
    fault = f"is in {written!r}" if written else "has no unit"
    raise HydroBemError(
        f"{columns.name}: the density {fault}; write (m2/Hz) or (m2 s/rad) after its "
        "heading"
    )
