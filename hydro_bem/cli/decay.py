"""`hydro-bem decay`: analyse a record of free heave or roll, or predict heave."""

import math
from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hydro_bem.cli import options, roll_decay
from hydro_bem.cli.decay_tables import print_heave
from hydro_bem.cli.files import Files, files
from hydro_bem.cli.hull_options import HullOptions, hull_options, read_hull

if TYPE_CHECKING:
    from hydro_bem.decay import DecayAnalysis, DecayPrediction, Rig
    from hydro_bem.geometry.hull import Hull

_FILE = click.Path(dir_okay=False, path_type=Path)
_Options = dict[str, tuple[Any, str]]

# The options of each group are named like the library's arguments.
_RIG: _Options = {
    "mass": (float, "All that moves, kg.  [default: what --hull displaces]"),
    "spring": (float, "Stiffness of the spring, N/m."),
    "waterplane_area": (float, "Of the model, or of its strut, m²."),
    "stiffness_change": (float, "What the steady flow adds to the stiffness, N/m."),
    "instrument_damping": (float, "The rig's own 2N, kg/s, if there is no --air."),
    "mass_error": (float, "Standard uncertainty of the mass, kg."),
    "stiffness_error": (float, "Standard uncertainty of the stiffness, N/m."),
    "volume": (float, "Displaced volume, m³."),
    "diameter": (float, "Of a body of revolution, m; for a ship give --beam."),
    "depth": (float, "Of the axis of a submerged body, m."),
}
_READING: _Options = {
    "column": (str, "Heading or number of the record's column of displacement."),
    "time_column": (str, "Heading or number of its column of time."),
    "time_unit": (click.Choice(["s", "ms", "us", "min"]), "[default: as headed, or s]"),
    "sample_rate": (float, "Hz, for a record with no column of time."),
}
_FITTING: _Options = {
    "start": (float, "First time to fit, s.  [default: just after the release]"),
    "end": (float, "Last time to fit, s."),
    "air": (_FILE, "Record of a run in air, whose damping is subtracted."),
    "air_spring": (float, "Stiffness in the run in air, N/m.  [default: --spring]"),
}
_PREDICTING: _Options = {
    "amplitude": (float, "Displacement at the predicted release, m."),
    "lift_slope": (float, "dC_L/dα per radian, for the predicted lift damping."),
    "lift_area": (float, "Area to which C_L refers, m².  [default: the hull's plan]"),
    "waves": (
        click.Choice(["panel", "doublet"]),
        "Predicted wave damping; doublet is equation (17).  [default: panel]",
    ),
}
_ROLLING: _Options = {
    "gm": (float, "With --roll, the metacentric height, m."),
    "angle_unit": (click.Choice(["deg", "rad"]), "[default: as headed, or deg]"),
}
_FOR_ROLL = "gm", "mass", "start", "end", "rho", "g", "theory"


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _declare(function: Callable[..., Any]) -> Callable[..., Any]:
    every = _RIG | _FITTING | _READING | _PREDICTING | _ROLLING
    for name, (kind, text) in reversed(every.items()):
        function = click.option(_flag(name), type=kind, help=text)(function)
    return function


@click.command(
    epilog="Without --hull, --length and --beam give the model's size, and --sheet the "
    "record's sheet."
)
@click.argument("record", type=_FILE, required=False)
@click.option("--hull", "source", metavar="HULL", help="A file or a built-in name.")
@click.option(
    "--roll",
    is_flag=True,
    help="The record is of roll: find its linear and quadratic damping.",
)
@_declare
@options.speeds
@hull_options
@options.theory
@options.accuracy
@options.water
@files
def command(
    record: Path | None,
    source: str | None,
    hull_options: HullOptions,
    roll: bool,
    files: Files,
    **given: Any,
) -> None:
    """Added mass and damping from a RECORD of free heave, or the decay of a hull.

    With both, the hull gives the model's particulars, and the prediction stands beside
    the measurement. With --roll, the viscous damping from a record of free roll.

    \b
      hydro-bem decay run12.csv
      hydro-bem decay run12.csv --mass 52 --spring 2000 --air air.csv --plot fit.png
      hydro-bem decay --hull wigley3 --spring 5000
      hydro-bem decay heel.csv --roll --mass 990 --gm 0.084
    """
    given = {name: value for name, value in given.items() if value is not None}
    _check_usage(record, source, hull_options, given)
    _check_roll(roll, record, given)
    from hydro_bem.decay import predict
    from hydro_bem.io.hulls.dispatch import built_in_name

    if record and not record.exists() and built_in_name(record):
        raise click.UsageError(f"{record} is no record; give --hull {record}")
    kind = "RollDecay" if roll else "DecayAnalysis" if record else "DecayPrediction"
    for file in (record, source, given.get("air")):
        files.check(kind, file)
    hull = read_hull(source, given["rho"], hull_options) if source else None
    reading = _pick(given, _READING) | {
        "sheet": None if hull else hull_options.get("sheet")
    }
    if roll and record:
        settings = _pick(given, _FOR_ROLL) | {"hull": hull}
        roll_decay.run(record, given.get("angle_unit"), reading, settings, files)
        return
    rig = _rig(hull, hull_options, given)
    measured, unit, predicted = None, "m", None
    if record:
        measured, unit = _measure(record, rig, reading, given)
    if hull:
        settings = _pick(given, (*_PREDICTING, "theory", "accuracy"))
        predicted = predict(hull, _as_tested(rig, measured), **settings)
    result, title = measured or predicted, Path(record or source or "").name
    assert result is not None
    with files.written(result, lambda: _figure(measured, predicted, title, unit)):
        print_heave(rig, measured, predicted, unit)


def _pick(given: dict[str, Any], names: Any) -> dict[str, Any]:
    return {name: given[name] for name in names if name in given}


def _check_usage(
    record: Path | None,
    source: str | None,
    shape: HullOptions,
    given: dict[str, Any],
) -> None:
    """Refuse an option that would otherwise be ignored."""
    if not record and not source:
        raise click.UsageError(
            "give a record to analyse, as in `hydro-bem decay run12.csv`, or a hull "
            "to predict, as in `hydro-bem decay --hull wigley3`"
        )
    for_hull = [
        *_pick(given, (*_PREDICTING, "theory")),
        *set(shape) - {"length", "beam", "sheet"},
    ]
    for_record = [*_pick(given, _READING | _FITTING)]
    if for_hull and not source:
        raise click.UsageError(f"{_flag(for_hull[0])} needs --hull")
    if for_record and not record:
        raise click.UsageError(f"{_flag(for_record[0])} needs a record")
    if "air_spring" in given and "air" not in given:
        raise click.UsageError("--air-spring needs --air")
    if source and (sizes := [*_pick(given, ("diameter", "depth", "volume"))]):
        raise click.UsageError(
            f"{_flag(sizes[0])} comes from the hull; size that with --length and "
            "--beam, and sink it with --draft"
        )
    if "diameter" in given and "beam" in shape:
        raise click.UsageError("give either --diameter or --beam, not both")
    if len(given["speeds"].values) > 1:
        raise click.UsageError("give one speed: that of the run")


def _check_roll(roll: bool, record: Path | None, given: dict[str, Any]) -> None:
    if roll and not record:
        raise click.UsageError("--roll needs a record")
    heave = [name for name in _RIG | _FITTING | _PREDICTING if name not in _FOR_ROLL]
    if stray := [*_pick(given, heave if roll else _ROLLING)]:
        fault = "is for heave, not for" if roll else "needs"
        raise click.UsageError(f"{_flag(stray[0])} {fault} --roll")


def _rig(hull: "Hull | None", shape: HullOptions, given: dict[str, Any]) -> "Rig":
    from hydro_bem import checks
    from hydro_bem.decay import Rig

    values = _pick(given, [item.name for item in fields(Rig)])
    length = hull.length if hull else shape.get("length")
    if given["speeds"].unit == "froude" and length is None:
        raise click.UsageError("--froude needs --length or --hull")
    length = None if length is None else checks.positive("length", length)
    (speed,) = given["speeds"].resolve(length or math.inf, given["g"], afloat=False)
    beam = None if hull else given.get("diameter", shape.get("beam"))
    rig = Rig(**values, length=length, beam=beam, speed=speed)
    return rig.with_hull(hull) if hull else rig


def _measure(
    record: Path, rig: "Rig", reading: dict[str, Any], given: dict[str, Any]
) -> tuple["DecayAnalysis", str]:
    """The analysis of the record, and the unit of its displacement."""
    from hydro_bem.decay import Rig

    settings = _pick(given, ("start", "end"))
    if "air" in given:
        in_air = Rig(spring=given.get("air_spring", 0.0))
        settings["air"], _ = _analyse(
            given["air"], reading | {"sheet": None}, in_air, {}
        )
    return _analyse(record, reading, rig, settings)


def _analyse(
    path: Path, reading: dict[str, Any], rig: "Rig", settings: dict[str, Any]
) -> tuple["DecayAnalysis", str]:
    """Read and analyse one file, and put its name to any complaint."""
    from hydro_bem.decay import analyse
    from hydro_bem.io.decay_record import read_decay_record

    time, displacement, unit = read_decay_record(path, **reading)
    with roll_decay.naming(path):
        return analyse(time, displacement, rig, **settings), unit


def _as_tested(rig: "Rig", measured: "DecayAnalysis | None") -> "Rig":
    """The rig with the damping that the run in air gave it."""
    if measured is None:
        return rig
    return replace(rig, instrument_damping=max(measured.instrument_damping or 0, 0))


def _figure(
    measured: "DecayAnalysis | None",
    predicted: "DecayPrediction | None",
    title: str,
    unit: str,
) -> Any:
    from hydro_bem.plots.decay import plot_decay, plot_prediction

    if measured:
        return plot_decay(measured, prediction=predicted, title=title, unit=unit)
    return predicted and plot_prediction(predicted, title=title)
