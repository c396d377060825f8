"""`hydro-bem section`: the added mass and damping of one cross-section."""

import math
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hydro_bem.cli import options, printing
from hydro_bem.cli.hull_options import hull_options
from hydro_bem.errors import HydroBemError

if TYPE_CHECKING:
    from hydro_bem.geometry.section import Section

# Each is a constructor of Section, with the default of each of its sizes.
_SHAPES: dict[str, dict[str, float]] = {
    "circle": {"radius": 1.0, "depth": 0.0},
    "rectangle": {"beam": 2.0, "draft": 1.0},
    "lewis": {"beam": 2.0, "draft": 1.0, "area_coefficient": 0.9},
    "plate": {"draft": 1.0},
}
_FILE_OPTIONS = ("draft", "scale", "units", "sheet")
_SIZES = ("radius", "depth", "area_coefficient")


@click.command(epilog=options.LISTS_HELP)
@click.argument("source", metavar="SHAPE")
@click.option(
    "--at", type=float, metavar="X", help="SHAPE is a hull: take its station nearest X."
)
@click.option("--radius", type=float, help="Of a circle, m.  [default: 1]")
@click.option("--depth", type=float, help="Of a circle's centre, m.  [default: 0]")
@click.option(
    "--area-coefficient",
    type=float,
    help="Of a Lewis form: area over beam × draft.  [default: 0.9]",
)
@options.frequencies("of oscillation")
@options.output
@options.plot
@options.dimensionless
@options.quiet
@options.water
@options.accuracy
@options.method
@hull_options
def command(
    source: str,
    at: float | None,
    omega: list[float] | None,
    output: Path | None,
    plot: Path | None,
    dimensionless: bool,
    quiet: bool,
    hull_options: dict[str, Any],
    **settings: Any,
) -> None:
    """Added mass and damping of a cross-section, per unit length.

    SHAPE is circle, rectangle, lewis or plate (2 m by 1 m unless --beam and --draft
    say otherwise), a table of y and z, or a hull with --at.

    \b
      hydro-bem section lewis --beam 20 --draft 8 --area-coefficient 0.95
      hydro-bem section frame.csv --draft 6 -o frame.json
      hydro-bem section wigley3 --at 0
    """
    from hydro_bem.cli import coefficient_tables as tables
    from hydro_bem.io.store import check_output, save
    from hydro_bem.plots import save_figure
    from hydro_bem.plots.coefficients import plot_section
    from hydro_bem.sections.solve import solve_section

    options.protect_input(source, output, plot)
    if output:
        check_output(output, "SectionSolution", dimensionless=dimensionless)
    sizes = {name: settings.pop(name) for name in _SIZES}
    given = hull_options | {key: one for key, one in sizes.items() if one is not None}
    if at is None:
        name, section = _section(source, given)
    else:
        _allow(given, hull_options, "a hull")
        name, section = _station(source, at, settings["rho"], hull_options)
    omega = omega or _default_frequencies(section, settings["g"])
    result = solve_section(section, omega, **settings)

    written = save(result, output, dimensionless=dimensionless) if output else []
    if plot:
        save_figure(plot_section(result, title=name, dimensionless=dimensionless), plot)
    tables.print_section_summary(result, name)
    if not quiet:
        tables.print_section(result, dimensionless=dimensionless)
    printing.written(*written, plot)


def _allow(given: dict[str, Any], allowed: Any, what: str) -> None:
    for name in given:
        if name not in allowed:
            flag = "--" + name.replace("_", "-")
            raise HydroBemError(f"{flag} does not apply to {what}; leave it out")


def _section(source: str, given: dict[str, Any]) -> tuple[str, "Section"]:
    from hydro_bem.geometry.section import Section
    from hydro_bem.io.atomic import as_path
    from hydro_bem.io.section_file import read_section

    shape, path = source.lower(), as_path(source)
    if shape in _SHAPES:
        _allow(given, _SHAPES[shape], f"the shape {shape}")
        return shape, getattr(Section, shape)(**_SHAPES[shape] | given)
    if not path.exists():
        raise HydroBemError(
            f"{source}: there is no such file or shape; give {', '.join(_SHAPES)}, a "
            "table of y and z, or a hull with --at X"
        )
    _allow(given, _FILE_OPTIONS, "a table of y and z")
    return path.stem, read_section(source, **given)


def _station(
    source: str, at: float, rho: float, loading: dict[str, Any]
) -> tuple[str, "Section"]:
    from hydro_bem.io.hulls import load_hull

    hull = load_hull(source, rho=rho, **loading)
    if not hull.x[0] <= at <= hull.x[-1]:
        raise HydroBemError(
            f"{source}: --at {at:g} is off the wetted hull; give an x from "
            f"{hull.x[0]:.6g} to {hull.x[-1]:.6g}"
        )
    wet = [(x, one) for x, one in zip(hull.x, hull.sections, strict=True) if one]
    x, section = min(wet, key=lambda station: abs(station[0] - at))
    return f"{hull.name} at x = {round(x, 9):z.5g} m", section


def _default_frequencies(section: "Section", g: float) -> list[float]:
    """Round frequencies up to ω√(R/g) of about 2.5, R being the section's size."""
    from hydro_bem import checks

    size = max(section.beam / 2, section.draft)
    highest = 2.5 * math.sqrt(checks.positive("g", g) / size)
    decade = 10.0 ** math.floor(math.log10(highest / 20))
    step = decade * max(one for one in (1, 2, 2.5, 5) if one * decade * 19.9 < highest)
    return [round(step * index, 12) for index in range(1, round(highest / step) + 1)]
