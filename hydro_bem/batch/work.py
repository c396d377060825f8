"""What a worker does: one hull in, the bytes of one result file out."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from hydro_bem import __version__
from hydro_bem.batch.case_file import MASS_KEYS
from hydro_bem.batch.sources import HullFile
from hydro_bem.errors import HydroBemError, collected_warnings
from hydro_bem.geometry.hull import Hull
from hydro_bem.io.hulls import load_hull
from hydro_bem.io.store.formats import save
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
    """A job with its hull's content in place of a path."""

    kind: str
    source: str | Hull | HullFile
    hull_options: dict[str, Any]
    settings: dict[str, Any]
    loading: dict[str, Any]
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
    settings: dict[str, Any] = task.settings | {"threads": task.threads}
    rho, g = settings["rho"], settings["g"]
    if isinstance(source, Hull):
        hull = source
    else:
        hull = load_hull(source, rho=rho, **task.hull_options)
    speeds = Speeds(tuple(settings["speed"]), settings.pop("speed_unit"))
    settings["speed"] = speeds.resolve(hull.length, g)
    if settings["omega"] is None:
        settings["omega"] = _FREQUENCIES[task.kind] * np.sqrt(g / hull.length)
    if task.kind == "coefficients":
        return coefficients(hull, **settings)
    return _motions(task, hull, settings)


def _motions(task: Task, hull: Hull, settings: dict[str, Any]) -> Result:
    known = {key: task.loading[key] for key in MASS_KEYS if key in task.loading}
    mass = load_mass(hull, settings["rho"], known, task.hull_options)
    damping = task.loading.get("roll_damping", settings["roll_damping"])
    return response(hull, mass=mass, **settings | {"roll_damping": damping})
