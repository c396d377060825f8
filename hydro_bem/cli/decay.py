"""`hydro-bem decay`: analyse a free-heave record, or predict one from a hull."""

from collections.abc import Callable
from dataclasses import fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hydro_bem.cli import options, printing
from hydro_bem.cli.hull_options import HullOptions, hull_options, read_hull
from hydro_bem.cli.printing import Column
from hydro_bem.errors import HydroBemError, collected_warnings, warn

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
_ROWS = (
    ("period", "Period T", "s"),
    ("omega", "Frequency ω", "rad/s"),
    ("decay_rate", "Decay rate n", "1/s"),
    ("two_delta", "2δ", ""),
    ("apparent_mass", "Apparent mass m*", "kg"),
    ("added_mass", "Added mass", "kg"),
    ("k_z", "k_z", ""),
    ("total_damping", "2N, in all", "kg/s"),
    ("instrument_damping", "2N, instrument", "kg/s"),
    ("damping", "2N, water", "kg/s"),
    ("wave_damping", "2N, waves", "kg/s"),
    ("lift_damping", "2N, lift", "kg/s"),
    ("two_n_prime", "2N', water", ""),
    ("omega_beam", "Ω_B or Ω_d", ""),
    ("omega_depth", "Ω_h", ""),
    ("froude", "Froude number", ""),
    ("tau", "V/c", ""),
    ("strouhal", "Strouhal ωl/V", ""),
)


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _declare(function: Callable[..., Any]) -> Callable[..., Any]:
    every = _RIG | _FITTING | _READING | _PREDICTING
    for name, (kind, text) in reversed(every.items()):
        function = click.option(_flag(name), type=kind, help=text)(function)
    return function


@click.command(
    epilog="Without --hull, --length and --beam give the model's size, and --sheet the "
    "record's sheet."
)
@click.argument("record", type=_FILE, required=False)
@click.option("--hull", "source", metavar="HULL", help="A file or a built-in name.")
@_declare
@options.speeds
@hull_options
@options.accuracy
@options.water
@options.outputs
@options.plot
def command(
    record: Path | None,
    source: str | None,
    hull_options: HullOptions,
    outputs: tuple[Path, ...],
    plot: Path | None,
    **given: Any,
) -> None:
    """Added mass and damping from a RECORD of free heave, or the decay of a hull.

    With both, the hull gives the model's particulars, and the prediction stands beside
    the measurement.

    \b
      hydro-bem decay run12.csv
      hydro-bem decay run12.csv --mass 52 --spring 2000 --air air.csv --plot fit.png
      hydro-bem decay --hull wigley3 --spring 5000
    """
    given = {name: value for name, value in given.items() if value is not None}
    _check_usage(record, source, hull_options, given)
    from hydro_bem.decay import predict
    from hydro_bem.io import formats as store
    from hydro_bem.io.hulls.dispatch import built_in_name

    if record and not record.exists() and built_in_name(record):
        raise click.UsageError(f"{record} is no record; give --hull {record}")
    for file in (record, source, given.get("air")):
        options.protect_input(file or "", *outputs, plot)
    for output in outputs:
        store.check_output(output, "DecayAnalysis" if record else "DecayPrediction")
    hull = read_hull(source, given["rho"], hull_options) if source else None
    rig = _rig(hull, hull_options, given)
    measured, unit, predicted = None, "m", None
    if record:
        sheet = None if hull else hull_options.get("sheet")
        measured, unit = _measure(record, rig, sheet, given)
    if hull:
        settings = _pick(given, (*_PREDICTING, "accuracy"))
        predicted = predict(hull, _as_tested(rig, measured), **settings)
    if result := measured or predicted:
        for output in outputs:
            store.save(result, output)
    if plot:
        _plot(plot, measured, predicted, Path(record or source or "").name, unit)
    _print(rig, measured, predicted, unit)
    printing.written(*outputs, plot)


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
    for_hull = [*_pick(given, _PREDICTING), *set(shape) - {"length", "beam", "sheet"}]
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


def _rig(hull: "Hull | None", shape: HullOptions, given: dict[str, Any]) -> "Rig":
    from hydro_bem import checks
    from hydro_bem.decay import Rig

    values = _pick(given, [item.name for item in fields(Rig)])
    length = hull.length if hull else shape.get("length")
    if given["speeds"].unit == "froude" and length is None:
        raise click.UsageError("--froude needs --length or --hull")
    length = None if length is None else checks.positive("length", length)
    (speed,) = given["speeds"].resolve(length, given["g"])
    beam = None if hull else given.get("diameter", shape.get("beam"))
    rig = Rig(**values, length=length, beam=beam, speed=speed)
    return rig.with_hull(hull) if hull else rig


def _measure(
    record: Path, rig: "Rig", sheet: str | None, given: dict[str, Any]
) -> tuple["DecayAnalysis", str]:
    """The analysis of the record, and the unit of its displacement."""
    from hydro_bem.decay import Rig

    reading = _pick(given, _READING)
    settings = _pick(given, ("start", "end"))
    if "air" in given:
        in_air = Rig(spring=given.get("air_spring", 0.0))
        settings["air"], _ = _analyse(given["air"], reading, in_air, {})
    return _analyse(record, reading | {"sheet": sheet}, rig, settings)


def _analyse(
    path: Path, reading: dict[str, Any], rig: "Rig", settings: dict[str, Any]
) -> tuple["DecayAnalysis", str]:
    """Read and analyse one file, and put its name to any complaint."""
    from hydro_bem.decay import analyse
    from hydro_bem.io.decay_record import read_decay_record

    time, displacement, unit = read_decay_record(path, **reading)
    try:
        with collected_warnings() as doubts:
            result = analyse(time, displacement, rig, **settings)
    except HydroBemError as error:
        raise HydroBemError(f"{path}: {error}") from None
    for doubt in doubts:
        warn(f"{path}: {doubt}")
    return result, unit


def _as_tested(rig: "Rig", measured: "DecayAnalysis | None") -> "Rig":
    """The rig with the damping that the run in air gave it."""
    if measured is None:
        return rig
    return replace(rig, instrument_damping=max(measured.instrument_damping or 0, 0))


def _print(
    rig: "Rig",
    measured: "DecayAnalysis | None",
    predicted: "DecayPrediction | None",
    unit: str,
) -> None:
    facts = _fit_facts(measured, unit) if measured else []
    if rig.mass:
        facts.append(("Mass m", f"{rig.mass:.6g} kg"))
    if rig.stiffness:
        facts.append(("Stiffness C'", f"{rig.stiffness:.6g} N/m"))
    printing.facts(facts)
    rows = _rows([result for result in (measured, predicted) if result])
    columns = [Column("", [label for _, label, _ in rows])]
    for heading, result, suffix, form in (
        ("measured", measured, "", "#.5g"),
        ("±", measured, "_error", ".2g"),
        ("predicted", predicted, "", "#.5g"),
    ):
        if result:
            values = [getattr(result, name + suffix, None) for name, _, _ in rows]
            columns.append(Column(heading, values, format=form))
    printing.table([*columns, Column("", [unit for _, _, unit in rows])])
    if measured and not rig.mass:
        printing.note(
            "\nFor 2N and the added mass, give --mass with --spring or "
            "--waterplane-area; or give --hull."
        )


def _rows(results: list[Any]) -> list[tuple[str, str, str]]:
    """The rows that say something: no zeros, and no sums of one term."""

    def known(name: str) -> bool:
        return any(getattr(result, name, None) for result in results)

    needs = {"total_damping": "instrument_damping", "wave_damping": "lift_damping"}
    return [row for row in _ROWS if known(needs.get(row[0], row[0]))]


def _fit_facts(result: "DecayAnalysis", unit: str) -> list[tuple[str, str]]:
    cycles = (result.end - result.start) / result.period
    facts = [
        ("Fitted", f"{result.start:.2f} to {result.end:.2f} s, {cycles:.1f} cycles"),
        ("Amplitude", f"{result.amplitude:.4g} {unit}"),
        ("Offset", f"{result.offset:.4g} {unit}"),
        ("Noise", f"{result.noise:.2g} {unit}"),
    ]
    if result.drift:
        facts.append(("Drift", f"{result.drift:.2g} {unit}/s"))
    return facts


def _plot(
    path: Path,
    measured: "DecayAnalysis | None",
    predicted: "DecayPrediction | None",
    title: str,
    unit: str,
) -> None:
    from hydro_bem.plots import save_figure
    from hydro_bem.plots.decay import plot_decay, plot_prediction

    if measured:
        figure = plot_decay(measured, prediction=predicted, title=title, unit=unit)
    elif predicted:
        figure = plot_prediction(predicted, title=title)
    save_figure(figure, path)
