"""`hydro-bem decay --roll`: linear and quadratic damping from a record of roll."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hydro_bem.cli import printing
from hydro_bem.cli.files import Files
from hydro_bem.cli.printing import Column
from hydro_bem.errors import HydroBemError, collected_warnings, warn

if TYPE_CHECKING:
    import numpy as np

    from hydro_bem.decay import RollDecay

_HEADINGS = "roll, motion_roll, phi, φ, heel, angle"
# Tests start from several degrees, so a smaller number may well be radians.
_LEAST_DEGREES = 0.6


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put a record's name to any complaint about it."""
    try:
        with collected_warnings() as doubts:
            yield
    except HydroBemError as error:
        raise HydroBemError(f"{path}: {error}") from None
    for doubt in doubts:
        warn(f"{path}: {doubt}")


def run(
    record: Path,
    unit: str | None,
    reading: dict[str, Any],
    settings: dict[str, Any],
    files: Files,
) -> None:
    """`reading` and `settings` are keywords of the reader and of `analyse_roll`."""
    from hydro_bem.decay import analyse_roll
    from hydro_bem.plots.decay import plot_roll_decay

    time, roll = _read(record, unit, reading)
    with naming(record):
        result = analyse_roll(time, roll, **settings)
    with files.written(result, lambda: plot_roll_decay(result, title=record.name)):
        _print(result)


def _read(
    path: Path, unit: str | None, reading: dict[str, Any]
) -> tuple["np.ndarray", "np.ndarray"]:
    """Seconds and radians."""
    from hydro_bem.io.decay_record import read_decay_record
    from hydro_bem.io.text.units import factor

    time, roll, written = read_decay_record(path, headings=_HEADINGS, **reading)
    if not (unit or written) and abs(roll - roll.mean()).max() < _LEAST_DEGREES:
        raise HydroBemError(
            f"{path}: the roll could be in radians or in degrees; give --angle-unit"
        )
    if (unit or written or "deg") not in ("deg", "rad"):
        raise HydroBemError(
            f"{path}: the roll is in {written}, which is no angle; choose its --column"
        )
    return time, roll * factor(unit or written or "deg", "rad")


def _print(result: "RollDecay") -> None:
    import numpy as np

    first, last = np.degrees(result.amplitude[[0, -1]])
    facts = [
        (
            "Fitted",
            f"{result.cycle_time.size / 2:g} cycles, from {first:.3g}° to {last:.2g}°",
        ),
        ("Period", f"{result.period:.5g} s, {result.omega:.5g} rad/s"),
        (
            "Linear ζ",
            f"{result.linear_fraction:.4g} ± {result.linear_fraction_error:.1g}",
        ),
        (
            "Quadratic d",
            f"{result.quadratic_factor:.4g} ± {result.quadratic_factor_error:.1g}",
        ),
    ]
    if result.linear is not None:
        facts.append(
            ("B1, B2", f"{result.linear:.4g} N m s, {result.quadratic:.4g} N m s²")
        )
        if result.wave_damping is not None:
            facts.append(("Waves' part of B1", f"{result.wave_damping:.4g} N m s"))
        viscous = result.coefficients
        facts.append(
            ("Use", f"--roll-damping {viscous.linear:.4g},{viscous.quadratic:.4g}")
        )
    printing.facts(facts)
    degrees = np.array([1, 2, 4, 6, 8, 10, 15, 20, 30])
    degrees = degrees[degrees <= max(1.1 * first, 1)]
    fraction = result.fraction(np.radians(degrees))
    printing.table(
        [
            Column("amplitude, deg", degrees),
            Column("of critical", fraction, format=".4f"),
        ]
    )
    if result.linear is None:
        printing.note("\nFor B1 and B2, give --gm with --mass or --hull.")
