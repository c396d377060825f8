"""The tables that `hydro-bem motions` prints."""

import numpy as np

from hydro_bem.cli import printing
from hydro_bem.cli.printing import Column
from hydro_bem.constants import MODES
from hydro_bem.errors import collected_warnings
from hydro_bem.geometry.hydrostatics import hydrostatics
from hydro_bem.seakeeping import Response, SeaState
from hydro_bem.seakeeping.result import IN_DEGREES
from hydro_bem.seakeeping.waves import from_ahead

# Up to this many speeds and headings together, each gets a table of its own.
_MOST_TABLES = 4
_FLAGS = (
    "! the encounter frequency is near or below zero; * ωe U/g is near or below 1/4"
)


def print_summary(result: Response, *, assumed: bool) -> None:
    """What was computed. `assumed` says that the user gave no centre of gravity."""
    hull, mass = result.hull, result.mass
    gm = hydrostatics(hull).transverse_metacenter - mass.center[2]
    place = "x {:z.4g}, y {:z.4g}, z {:z.4g} m"
    roll = f"{result.extra_damping[3, 3]:.4g} N m s beyond the waves'"
    if not result.extra_damping[3, 3]:
        roll = "by waves alone, so resonant roll is far too large; see --roll-damping"
    size = f"L {hull.length:.5g} m, B {hull.beam:.4g} m, T {hull.draft:.4g} m"
    printing.facts(
        [
            ("Hull", f"{hull.name}: {size}"),
            ("Mass", f"{mass.mass:.6g} kg at " + place.format(*mass.center.round(6))),
            ("GM", f"{gm:.4g} m" + "; --gm or --center sets it" * assumed),
            ("Gyradii", "{:.4g}, {:.4g}, {:.4g} m".format(*mass.gyradii)),
            ("Roll damping", roll),
            ("Theory", result.theory + ", with transom terms" * result.transom),
            ("Origin", place.format(*result.origin.round(6))),
        ]
    )


def print_motions(
    result: Response,
    sea: SeaState | None,
    point: list[float] | None,
    *,
    every_frequency: bool,
) -> None:
    """A table for each speed and heading if they are few, else one row for each."""
    transfer = result.rao * IN_DEGREES
    names, units = list(MODES), ["m"] * 3 + ["deg"] * 3
    if point:
        transfer = np.concatenate([transfer, result.acceleration_at(point)], axis=-1)
        names, units = [*names, "acc. x", "acc. y", "acc. z"], units + ["m/s²"] * 3
    per_metre = [f"{unit}/m" for unit in units]
    few = result.speed.size * result.heading.size <= _MOST_TABLES and not sea
    if every_frequency or few:
        for case in np.ndindex(*transfer.shape[:2]):
            _print_raos(result, case, transfer[case], names, per_metre)
        if (result.near_critical | result.low_encounter).any():
            printing.say(_FLAGS)
    elif not sea:
        trusted = ~result.low_encounter
        peaks = (np.abs(transfer) * trusted[..., None]).max(axis=2)
        resistance = (result.added_resistance * trusted).max(axis=2)
        title = "Greatest amplitudes per metre of wave; --table lists every frequency"
        _print_cases(
            result, title, _amplitudes(peaks, names, per_metre), resistance, "N/m²"
        )
    if sea:
        title = (
            f"Significant amplitudes, 2√m0, for Hs {sea.height:g} m, "
            f"Tp {sea.period:g} s, γ {sea.gamma:g}"
        )
        columns = _amplitudes(result.significant(sea, transfer), names, units)
        # The same frequencies serve both, so one warning of their gaps is enough.
        with collected_warnings():
            resistance = result.mean_added_resistance(sea)
        _print_cases(result, title, columns, resistance, "N")


def _amplitudes(values: np.ndarray, names: list[str], units: list[str]) -> list[Column]:
    """Columns from an array whose last axis runs over `names`; rounding shows as 0."""
    values = np.abs(values).reshape(-1, len(names))
    values = np.where(values > 1e-7 * values.max(), values, 0.0)
    return [Column(*column) for column in zip(names, values.T, units, strict=True)]


def _print_raos(
    result: Response,
    case: tuple[int, ...],
    transfer: np.ndarray,
    names: list[str],
    units: list[str],
) -> None:
    speed, heading = case
    flags = np.select(
        [result.low_encounter[case], result.near_critical[case]], list("!*"), ""
    )
    columns = [
        Column("ω", printing.distinct(result.omega), "rad/s"),
        Column("ωe", result.encounter_omega[case], "rad/s"),
        *([Column("", flags)] if any(flags) else []),
    ]
    keys = len(columns)
    for mode, column in enumerate(_amplitudes(transfer, names, units)):
        if any(column.values):
            phase = np.angle(transfer[:, mode], deg=True)
            columns += [column, Column("phase", phase, "deg", "z.0f")]
    if from_ahead(result.heading)[heading]:
        columns.append(Column("resistance", result.added_resistance[case], "N/m²"))
    title = (
        f"Speed {result.speed[speed]:.4g} m/s (Fn {result.froude[speed]:.3g}), "
        f"heading {result.heading[heading]:g}°"
    )
    printing.table(columns, title=title, keys=keys)


def _print_cases(
    result: Response,
    title: str,
    columns: list[Column],
    resistance: np.ndarray,
    unit: str,
) -> None:
    speed, heading = np.meshgrid(result.speed, result.heading, indexing="ij")
    keys = [
        Column("speed", speed.ravel(), "m/s", ".4g"),
        Column("heading", heading.ravel(), "deg", "g"),
    ]
    shown = resistance.astype(object)
    shown[:, ~from_ahead(result.heading)] = None
    columns = [*keys, *columns, Column("resistance", shown.ravel(), unit)]
    doubtful = result.low_encounter.any(axis=2).ravel()
    if doubtful.any():
        columns.append(Column("", np.where(doubtful, "!", "")))
    printing.table(columns, title=title, keys=2)
    if doubtful.any():
        printing.say("! some waves are met at a frequency near or below zero")
