"""What `hydro-bem decay` prints of free heave and roll."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hydro_bem.cli import printing
from hydro_bem.cli.printing import Column, Facts

if TYPE_CHECKING:
    from hydro_bem.decay import DecayAnalysis, DecayPrediction, Rig, RollDecay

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


def print_heave(
    rig: "Rig",
    measured: "DecayAnalysis | None",
    predicted: "DecayPrediction | None",
    unit: str,
) -> None:
    """The measurement and the prediction side by side."""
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
    if unit in ("deg", "rad"):
        printing.note("\nFor linear and quadratic roll damping, give --roll.")
    elif measured and not rig.mass:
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


def _fit_facts(result: "DecayAnalysis", unit: str) -> Facts:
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


def print_roll(result: "RollDecay") -> None:
    """The fitted damping, and its share of critical at some amplitudes."""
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
