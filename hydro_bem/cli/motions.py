"""`hydro-bem motions`: wave forces, motions and a whole database for other programs."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hydro_bem.cli import options, printing
from hydro_bem.cli.hull_options import HullOptions, hull_options, read_hull
from hydro_bem.cli.mass_options import extra_matrices, mass_options
from hydro_bem.errors import collected_warnings

if TYPE_CHECKING:
    from hydro_bem.seakeeping import Response, SeaState

_HEADINGS = list(range(0, 181, 15))


@click.command(epilog=options.LISTS_HELP)
@click.argument("source", metavar="HULL")
@options.speeds
@options.list_option(
    "--heading",
    help="Where the waves travel to, degrees: 180 is head seas, 90 towards port.  "
    "[default: 0:180:15]",
)
@options.frequencies("of the waves")
@mass_options
@extra_matrices
@click.option("--hs", type=float, help="Significant height of an irregular sea, m.")
@click.option("--tp", type=float, help="Its peak period, s.")
@click.option(
    "--gamma",
    type=float,
    help="Its JONSWAP peak factor; 1 is Pierson–Moskowitz.  [default: 3.3]",
)
@click.option("--point", type=options.POINT, help="Show this point's acceleration too.")
@options.outputs
@click.option(
    "--format",
    "kind",
    metavar="NAME",
    help="With -o, write a whole set of files: wamit, veres or wecsim.",
)
@options.single_file(
    "--retardation",
    "memory",
    type=options.OUTPUT_FILE,
    help="Write the retardation functions to this .nc, .json or .csv file.",
)
@options.single_file(
    "--plot", type=options.PICTURE_FILE, help="Draw the RAOs in this picture."
)
@options.single_file("--polar", type=options.PICTURE_FILE, help="Draw polar diagrams.")
@options.single_file(
    "--plot-coefficients",
    type=options.PICTURE_FILE,
    help="Draw added mass and damping.",
)
@click.option(
    "--table", is_flag=True, help="List every frequency, for however many headings."
)
@options.quiet
@click.option(
    "--theory",
    type=click.Choice(["stf", "ogilvie-tuck", "gerritsma"], case_sensitive=False),
    default="stf",
    show_default=True,
    help="Of the added mass and damping; stf is Salvesen, Tuck and Faltinsen's.",
)
@options.transom
@options.origin
@options.water
@options.accuracy
@options.method
@options.threads
@hull_options
def command(
    source: str,
    speeds: options.Speeds,
    heading: list[float] | None,
    mass_options: dict[str, Any],
    point: list[float] | None,
    outputs: tuple[Path, ...],
    kind: str | None,
    memory: Path | None,
    table: bool,
    quiet: bool,
    hull_options: HullOptions,
    **settings: Any,
) -> None:
    """Motions of HULL in waves, and a hydrodynamic database for other programs.

    \b
      hydro-bem motions wigley3 --froude 0.3 --heading 180
      hydro-bem motions ship.stl --draft 9.5 --knots 0,20 --gm 1 -o ship.mat
      hydro-bem motions ship.stl --draft 9.5 --hs 4 --tp 10 --polar polar.png
    """
    from hydro_bem import checks
    from hydro_bem.cli import motion_tables as tables
    from hydro_bem.io.formats import save
    from hydro_bem.options.loading import load_mass
    from hydro_bem.plots import save_figure
    from hydro_bem.seakeeping import response, retardation
    from hydro_bem.seakeeping.waves import wave_frequencies

    sea = _sea(*(settings.pop(name) for name in ("hs", "tp", "gamma")))
    pictures = [settings.pop(name) for name in ("plot", "polar", "plot_coefficients")]
    if sea and len(set(settings["omega"] or ())) == 1:
        raise click.UsageError(
            "one frequency cannot describe a sea; give many, or none"
        )
    _check_files(source, speeds, outputs, kind, memory, pictures)
    hull = read_hull(source, settings["rho"], hull_options)
    mass = load_mass(hull, settings["rho"], mass_options, hull_options)
    speed, headings = speeds.resolve(hull.length, settings["g"]), heading or _HEADINGS
    if settings["omega"] is None:
        g = checks.positive("g", settings["g"])
        settings["omega"] = wave_frequencies(hull, g, sea)
    own = "omega", "roll_damping", "extra_damping", "extra_stiffness"
    radiation = {name: value for name, value in settings.items() if name not in own}
    with printing.progress("Solving sections") as report:
        settings |= {"speed": speed, "mass": mass, "progress": report}
        kernels = memory and retardation(hull, speed, progress=report, **radiation)
        result = response(hull, heading=headings, **settings)

    figures = _figures(result, sea, radiation, *pictures)
    # Files come first, since a pager may close the pipe before the table ends.
    written = [path for output in outputs for path in save(result, output, format=kind)]
    if memory and kernels:
        written += save(kernels, memory)
    for path, figure in figures.items():
        save_figure(figure, path)
    tables.print_summary(result, assumed=not mass_options.keys() & {"center", "gm"})
    if not quiet:
        tables.print_motions(result, sea, point, every_frequency=table)
    printing.written(*written, *pictures)


def _sea(hs: float | None, tp: float | None, gamma: float | None) -> "SeaState | None":
    from hydro_bem.seakeeping import SeaState

    if hs is None and tp is None and gamma is None:
        return None
    if hs is None or tp is None:
        raise click.UsageError("an irregular sea needs both --hs and --tp")
    return SeaState(hs, tp) if gamma is None else SeaState(hs, tp, gamma)


def _check_files(
    source: str,
    speeds: options.Speeds,
    outputs: tuple[Path, ...],
    kind: str | None,
    memory: Path | None,
    pictures: list[Path | None],
) -> None:
    """Refuse, before the work, a file that cannot be written or would be lost."""
    from hydro_bem.io.formats import check_output

    if kind and not outputs:
        raise click.UsageError("--format needs -o, to name the files")
    sets = [
        check_output(path, "Response", format=kind, speed=speeds.values)
        for path in outputs
    ]
    if memory:
        sets.append(check_output(memory, "Retardation"))
    files = [path for output in sets for path in output.paths.values()] + pictures
    options.protect_input(source, *files)
    paths = [path.resolve() for path in files if path]
    for path in paths:
        if paths.count(path) > 1:
            raise click.UsageError(f"two options write {path}; give each its own file")


def _figures(
    result: "Response",
    sea: "SeaState | None",
    radiation: dict[str, Any],
    raos: Path | None,
    polar: Path | None,
    matrices: Path | None,
) -> dict[Path, Any]:
    from hydro_bem.plots.coefficients import plot_coefficients
    from hydro_bem.plots.motions import plot_polar, plot_raos
    from hydro_bem.radiation.coefficients import coefficients

    figures = {}
    if raos:
        figures[raos] = plot_raos(result)
    if polar:
        figures[polar] = plot_polar(result, sea)
    if matrices:
        # The user did not choose these frequencies, and the picture marks the doubtful.
        with collected_warnings():
            values = coefficients(result.hull, speed=result.speed, **radiation)
        figures[matrices] = plot_coefficients(values)
    return figures
