"""The options of `hydro-bem decay`, and which of them go together."""

from pathlib import Path
from typing import NamedTuple

import click

from hydro_bem.cli.decay_reading import Reading
from hydro_bem.cli.groups import given_flags, group
from hydro_bem.cli.options import Speeds, named

FILE = click.Path(dir_okay=False, path_type=Path)


class Fitting(NamedTuple):
    """The times to fit, s; and the record of a run in air, with its spring, N/m."""

    start: float | None = None
    end: float | None = None
    air: Path | None = None
    air_spring: float = 0.0


# Each is named like its field of `Rig`, but for the diameter, which is its beam.
rig_options = group(
    "rig_options",
    named("mass", "All that moves, kg.  [default: what --hull displaces]"),
    named("spring", "Stiffness of the spring, N/m."),
    named("waterplane_area", "Of the model, or of its strut, m²."),
    named("stiffness_change", "What the steady flow adds to the stiffness, N/m."),
    named("instrument_damping", "The rig's own 2N, kg/s, if there is no --air."),
    named("mass_error", "Standard uncertainty of the mass, kg."),
    named("stiffness_error", "Standard uncertainty of the stiffness, N/m."),
    named("volume", "Displaced volume, m³."),
    named("diameter", "Of a body of revolution, m; for a ship give --beam."),
    named("depth", "Of the axis of a submerged body, m."),
)
fitting = group(
    "fitting",
    named("start", "First time to fit, s.  [default: just after the release]"),
    named("end", "Last time to fit, s."),
    named("air", "Record of a run in air, whose damping is subtracted.", FILE),
    named("air_spring", "Stiffness in the run in air, N/m.  [default: --spring]"),
    into=Fitting,
)
reading = group(
    "reading",
    named("column", "Heading or number of the record's column of displacement.", str),
    named("time_column", "Heading or number of its column of time.", str),
    named(
        "time_unit",
        "[default: as headed, or s]",
        click.Choice(["s", "ms", "us", "min"]),
    ),
    named("sample_rate", "Hz, for a record with no column of time."),
    into=Reading,
)
# Each is named like its argument of `predict`.
predicting = group(
    "predicting",
    named("amplitude", "Displacement at the predicted release, m."),
    named("lift_slope", "dC_L/dα per radian, for the predicted lift damping."),
    named("lift_area", "Area to which C_L refers, m².  [default: the hull's plan]"),
    named(
        "waves",
        "Predicted wave damping; doublet is equation (17).  [default: panel]",
        click.Choice(["panel", "doublet"]),
    ),
)


def check_usage(
    record: Path | None, source: str | None, speeds: Speeds, *, roll: bool
) -> None:
    """Refuse an option that would otherwise be ignored."""
    if not record and not source:
        raise click.UsageError(
            "give a record to analyse, as in `hydro-bem decay run12.csv`, or a hull "
            "to predict, as in `hydro-bem decay --hull wigley3`"
        )
    if not source:
        sizes = "length", "beam", "sheet"
        _refuse("needs --hull", "predicting", "theory", "hull_options", but=sizes)
    if not record:
        _refuse("needs a record", "reading", "fitting")
    if not given_flags("air"):
        _refuse("needs --air", "air_spring")
    if source:
        cure = "size that with --length and --beam, and sink it with --draft"
        _refuse(f"comes from the hull; {cure}", "diameter", "depth", "volume")
    if given_flags("diameter") and given_flags("beam"):
        raise click.UsageError("give either --diameter or --beam, not both")
    if len(speeds.values) > 1:
        raise click.UsageError("give one speed: that of the run")
    if not record:
        _refuse("needs a record", "roll")
    if roll:
        heave = "rig_options", "fitting", "predicting"
        _refuse("is for heave, not for --roll", *heave, but=("mass", "start", "end"))
    else:
        _refuse("needs --roll", "gm", "angle_unit")


def _refuse(fault: str, *among: str, but: tuple[str, ...] = ()) -> None:
    if stray := given_flags(*among, but=but):
        raise click.UsageError(f"{stray[0]} {fault}")
