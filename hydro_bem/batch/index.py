"""The list of a batch's cases, kept beside their result files."""

import json
from dataclasses import asdict
from pathlib import Path

from hydro_bem import __version__
from hydro_bem.batch.plan import Case
from hydro_bem.errors import HydroBemError
from hydro_bem.io.atomic import atomic_path

FORMAT_VERSION = 1
NAME = "hydro-bem-batch.json"


def write_index(folder: Path, cases: list[Case]) -> None:
    """Write the list, one case to a line."""
    head = {"format_version": FORMAT_VERSION, "program": f"hydro-bem {__version__}"}
    with atomic_path(folder / NAME) as temporary, temporary.open("w") as stream:
        stream.write(json.dumps(head).removesuffix("}") + ', "cases": [')
        for number, case in enumerate(cases):
            stream.write(("," if number else "") + "\n" + json.dumps(asdict(case)))
        stream.write("\n]}\n")


def read_index(folder: Path) -> list[Case]:
    """The cases of the batch that last ran in this folder."""
    file = folder / NAME
    if not file.is_file():
        raise HydroBemError(
            f"{folder}: there is no {NAME} here; give the output folder of a batch"
        )
    try:
        index = json.loads(file.read_bytes())
        if index["format_version"] <= FORMAT_VERSION:
            return [Case(**case) for case in index["cases"]]
    except (LookupError, OSError, TypeError, ValueError) as error:
        raise HydroBemError(
            f"{file}: the file cannot be read ({error}); run the batch again, which "
            "rewrites it and keeps the finished cases"
        ) from None
    raise HydroBemError(
        f"{file}: its format version is {index['format_version']}, and this release "
        f"reads up to {FORMAT_VERSION}; upgrade hydro-bem"
    )
