"""Run the benchmarks and print each figure beside its target."""

import argparse
import os
import platform
import sys
from importlib import import_module
from inspect import signature
from pathlib import Path

NAMES = (
    "section",
    "capytaine_peer",
    "panel",
    "threads",
    "database",
    "whole_ship",
    "sweeps",
    "study",
    "roll",
    "simulation",
    "fleet",
    "startup",
    "slicing",
)


def _files(arguments: argparse.Namespace) -> dict[str, str | None]:
    """Other people's programs and hulls, by the names that the benchmarks use."""

    def find(name: str) -> str | None:
        found = arguments.ships and next(Path(arguments.ships).rglob(name), None)
        return str(found) if found else None

    return {
        "pdstrip": arguments.pdstrip,
        "ships": arguments.ships,
        "release": arguments.release,
        "s175": arguments.s175 or find("s175.mgf"),
        "kcs": find("KCS.obj"),
    }


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument(
        "--pdstrip", metavar="PROGRAM", help="path of a PDSTRIP program"
    )
    parser.add_argument(
        "--ships",
        metavar="FOLDER",
        help="a folder under which lie s175.mgf, KCS.obj, dtmb5415.stl and tanker.gdf",
    )
    parser.add_argument("--s175", metavar="FILE", help="path of the S175's .mgf file")
    parser.add_argument(
        "--release", metavar="FOLDER", help="a checkout of version 0.1.0"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark {unknown.pop()}; choose from {', '.join(NAMES)}")
    # Before numpy loads: the peers get one core, as we do.
    for name in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{name}_NUM_THREADS"] = "1"

    print(f"{platform.platform()}, {os.cpu_count()} cores")
    missed, given = 0, _files(arguments)
    for name in arguments.names or NAMES:
        print(f"\n{name}", flush=True)
        measure = import_module(f"bench.{name}").measure
        wanted = signature(measure).parameters
        for figure in measure(**{key: given[key] for key in given if key in wanted}):
            bound = ""
            if figure.target is not None:
                bound = (
                    f"{'at least' if figure.at_least else 'at most'} {figure.target:g}"
                )
                bound = f" ({bound}: {'met' if figure.met else 'MISSED'})"
            print(f"  {figure.name}: {figure.value:.4g}{bound}")
            if figure.note:
                print(f"      {figure.note}")
            missed += not figure.met
    return 1 if missed else 0


if __name__ == "__main__":
    sys.exit(main())
