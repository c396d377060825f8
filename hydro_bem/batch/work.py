"""What a worker does: one hull in, the bytes of one result file out."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from hydro_bem import __version__
from hydro_bem.batch.case_file import MASS_KEYS
from hydro_bem.batch.plan import Job
from hydro_bem.batch.sources import HullFile
from hydro_bem.errors import HydroBemError, collected_warnings
from hydro_bem.geometry.hull import Hull
from hydro_bem.io.formats import save
from hydro_bem.io.hulls import load_hull
from hydro_bem.options.conditions import Speeds
from hydro_bem.options.failures import describe
from hydro_bem.options.loading import load_mass
from hydro_bem.radiation.coefficients import coefficients
from hydro_bem.results import Result
from hydro_bem.seakeeping import response

# The default ω√(L/g). It is the same for every hull, so that a fleet stacks up.
_FREQUENCIES = {
    "coefficients": np.linspace(1.0, 10.0, 37),
    "motions": np.linspace(1.0, 5.5, 37),
}


class Task(NamedTuple):
    """A job, with its hull's content in place of a path."""

    job: Job
    source: str | Hull | HullFile
    version: str
    threads: int


class Outcome(NamedTuple):
    """The content of the result file, or else why there is none."""

    data: bytes = b""
    error: str | None = None
    warnings: tuple[str, ...] = ()


def perform(task: Task) -> Outcome:
    """Compute one result. Whatever goes wrong stays this task's own failure."""
    data, error, names = b"", None, ("", "")
    with collected_warnings() as warnings:
        try:
            with TemporaryDirectory(prefix="hydro-bem-") as folder:
                source: Any = task.source
                if isinstance(source, HullFile):
                    copy = Path(folder, source.name)
                    copy.write_bytes(source.data)
                    source, names = copy, (str(copy), source.path)
                (file,) = save(_compute(task, source), Path(folder, "result.nc"))
                data = file.read_bytes()
        except Exception as failure:
            error = describe(failure).replace(*names)
    return Outcome(data, error, tuple(text.replace(*names) for text in warnings))


def _compute(task: Task, source: str | Path | Hull) -> Result:
    if task.version != __version__:
        raise HydroBemError(
            f"the worker has hydro-bem {__version__} and the client {task.version}; "
            "install the same release on both"
        )
    job, settings = task.job, task.job.settings
    if isinstance(source, Hull):
        hull = source
    else:
        hull = load_hull(source, rho=settings.rho, **job.hull_options)
    given: dict[str, Any] = vars(settings) | {"threads": task.threads}
    speeds = Speeds(tuple(settings.speed), given.pop("speed_unit"))
    given["speed"] = speeds.resolve(hull.length, settings.g)
    if settings.omega is None:
        given["omega"] = _FREQUENCIES[job.kind] * np.sqrt(settings.g / hull.length)
    if job.kind == "coefficients":
        return coefficients(hull, **given)
    known = {key: job.loading[key] for key in MASS_KEYS if key in job.loading}
    given["roll_damping"] = job.loading.get("roll_damping", given["roll_damping"])
    mass = load_mass(hull, settings.rho, known, job.hull_options)
    return response(hull, mass=mass, **given)
