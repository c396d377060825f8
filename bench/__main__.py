"""Run the benchmarks and print each figure beside its target."""

import argparse
import os
import platform
import sys
from importlib import import_module

NAMES = (
    "section",
    "capytaine_peer",
    "threads",
    "database",
    "fleet",
    "startup",
    "slicing",
)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument(
        "--pdstrip", metavar="PROGRAM", help="path of a PDSTRIP program"
    )
    parser.add_argument("--s175", metavar="FILE", help="path of the S175's .mgf file")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"no benchmark {unknown.pop()}; choose from {', '.join(NAMES)}")
    # Before numpy loads: the peers get one core, as we do.
    for name in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{name}_NUM_THREADS"] = "1"

    print(f"{platform.platform()}, {os.cpu_count()} cores")
    missed, paths = 0, {"section": [arguments.pdstrip], "database": [arguments.s175]}
    for name in arguments.names or NAMES:
        print(f"\n{name}", flush=True)
        for figure in import_module(f"bench.{name}").measure(*paths.get(name, ())):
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
