"""`hydro-bem motions`: wave forces, motions and a whole database for other programs."""

from typing import Any

import click

from hydro_bem.cli import options, printing
from hydro_bem.cli.groups import group, sectioned
from hydro_bem.cli.hull_options import HullOptions, hull_options, read_hull
from hydro_bem.cli.mass_options import extra_damping, extra_stiffness, mass_options
from hydro_bem.cli.motion_files import Files, file_options
from hydro_bem.cli.roll_options import roll_options
from hydro_bem.cli.sea_options import criteria_options, sea_options

_HEADINGS = list(range(0, 181, 15))


@click.command(
    cls=sectioned(
        mass_options="Loading",
        roll="Damping",
        ship="Damping",
        sea_options="Irregular sea",
        criteria="Points and criteria",
        files="Files",
        flow="Theory and water",
        hull_options="Hull",
    ),
    epilog=options.LISTS_HELP,
)
@click.argument("source", metavar="HULL")
@options.speeds
@options.list_option(
    "--heading",
    help="Where the waves travel to, degrees: 180 is head seas, 90 towards port.  "
    "[default: 0:180:15]",
)
@options.frequencies("of the waves")
@click.option(
    "--table", is_flag=True, help="List every frequency, for however many headings."
)
@options.quiet
@mass_options
@roll_options
@group("ship", extra_damping, extra_stiffness)
@sea_options
@criteria_options
@file_options
@group(
    "flow",
    options.theory,
    options.transom,
    options.origin,
    options.water_depth,
    options.water,
    options.accuracy,
    options.method,
    options.threads,
)
@hull_options
def command(
    source: str,
    speeds: options.Speeds,
    heading: list[float] | None,
    omega: list[float] | None,
    mass_options: dict[str, Any],
    sea_options: dict[str, Any],
    criteria: dict[str, Any],
    files: dict[str, Any],
    table: bool,
    quiet: bool,
    flow: dict[str, Any],
    hull_options: HullOptions,
    roll: dict[str, Any],
    ship: dict[str, Any],
) -> None:
    """Motions of HULL in waves, and a hydrodynamic database for other programs.

    \b
      hydro-bem motions wigley3 --froude 0.3 --heading 180
      hydro-bem motions ship.stl --draft 9.5 --knots 0,20 --gm 1 -o ship.mat
      hydro-bem motions ship.stl --draft 9.5 --kg 9.5 --roll-damping ikeda --hs 4 \\
          --tz 8 --spreading 2 --point bow=170,0,7 --limit roll=8 --report ship.html
    """
    from hydro_bem.cli.motion_findings import Findings
    from hydro_bem.options.loading import HEIGHT_KEYS, load_mass
    from hydro_bem.options.seas import IncompleteError, Study
    from hydro_bem.seakeeping import response, retardation

    try:
        study = Study.load(sea_options | criteria, flow["water_depth"])
    except IncompleteError as error:
        raise click.UsageError(str(error)) from None
    if study.seas and len(set(omega or ())) == 1:
        raise click.UsageError(
            "one frequency cannot describe a sea; give many, or none"
        )
    wanted = Files(**files)
    inputs = source, sea_options.get("spectrum"), criteria.get("scatter")
    wanted.check(filter(None, inputs), speeds, study)
    hull = read_hull(source, flow["rho"], hull_options)
    mass = load_mass(hull, flow["rho"], mass_options, hull_options)
    speed = speeds.resolve(hull.length, flow["g"])
    with printing.progress("Solving") as progress:
        memory = None
        if wanted.retardation:
            memory = retardation(hull, speed, progress=progress, **flow)
        result = response(
            hull,
            omega,
            heading or _HEADINGS,
            speed,
            mass,
            sea=study.seas,
            progress=progress,
            **roll,
            **ship,
            **flow,
        )
    height_given = bool(mass_options.keys() & HEIGHT_KEYS)
    height_given |= "center_of_gravity" in hull_options
    findings = Findings.of(result, study, height_given, theory_given="theory" in flow)

    # Files come first, since a pager may close the pipe before the table ends.
    written = wanted.write(findings, memory, flow)
    printing.facts(findings.summary())
    if not quiet:
        findings.print_tables(every_frequency=table)
    printing.written(*written)
