"""Loading hulls: beside solving them, and a million triangles beside reading them."""

import tempfile
import tracemalloc
from contextlib import suppress
from pathlib import Path

import meshio
import numpy as np

import hydro_bem as hb
from bench.report import Figure, best_time, best_times
from hydro_bem.io.hulls.faces import MAX_TRIANGLES
from hydro_bem.io.hulls.stl import stl_triangles

_SHIPS = {
    "KCS.obj": {"bow": "-x"},
    "dtmb5415.stl": {"draft": 6.15},
    "tanker.gdf": {},
}
_OWN = {"trawler.stl": {"draft": 2.5}, "wigley3.gdf": {}}
_MESHES = Path(__file__).parents[1] / "meshes"


def _from_file_to_result(
    path: Path, options: dict, target: float | None
) -> list[Figure]:
    """On one core, at 48 frequencies."""
    hull = hb.load_hull(path, **options)
    omega = np.linspace(1, 12, 48) * np.sqrt(9.81 / hull.length)

    def whole(theory: str | None) -> None:
        hb.coefficients(hb.load_hull(path, **options), omega, theory=theory, threads=1)

    load, solve, strips, default = best_times(
        lambda: hb.load_hull(path, **options),
        lambda: hb.coefficients(hull, omega, theory="stf", threads=1),
        lambda: whole("stf"),
        lambda: whole(None),
        rounds=10,
    )
    return [
        Figure(
            f"{path.name}: hulls a second from file to result",
            1 / default,
            note=f"{1 / strips:.1f} by stf",
        ),
        Figure(
            f"{path.name}: loading / stf coefficients",
            load / solve,
            target,
            False,
            f"{1e3 * load:.0f} ms and {1e3 * solve:.0f} ms, {hull.x.size} stations",
        ),
    ]


def _write_spheroid(path: Path, triangles: int) -> Path:
    """A closed spheroid of 100 × 16 × 12 m as binary STL, half of it under water."""
    around = round((triangles / 8) ** 0.5)
    along = triangles // (2 * around)
    pole, turn = np.meshgrid(
        np.linspace(0, np.pi, along + 1),
        np.arange(around) * 2 * np.pi / around,
        indexing="ij",
    )
    girth = np.sin(pole) * np.array([8 * np.sin(turn), 6 * np.cos(turn)])
    points = np.stack([50 * np.cos(pole), *girth], axis=-1).reshape(-1, 3)
    here = np.arange(along * around).reshape(along, around)
    beside = np.roll(here, 1, axis=1)
    cells = [here, beside, here + around, beside, beside + around, here + around]
    faces = [("triangle", np.stack(cells, axis=-1).reshape(-1, 3))]
    with np.errstate(invalid="ignore"):
        meshio.write(path, meshio.Mesh(points, faces), binary=True)
    return path


def _peak_bytes(path: Path) -> int:
    tracemalloc.start()
    try:
        hb.load_hull(path)
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def _refusal_time(path: Path) -> float:
    count = MAX_TRIANGLES + 1
    with path.open("wb") as stream:
        stream.write(bytes(80) + count.to_bytes(4, "little"))
        stream.truncate(84 + 50 * count)

    def refused() -> None:
        with suppress(hb.HydroBemError):
            hb.load_hull(path)
            raise AssertionError("a mesh past the limit was loaded")

    return best_time(refused)


def measure(ships: str | None = None) -> list[Figure]:
    """`ships` is a folder under which lie other people's meshes of `_SHIPS`."""
    figures = []
    for name, options in _SHIPS.items() if ships else ():
        for path in sorted(Path(ships).rglob(name))[:1]:
            figures += _from_file_to_result(path, options, 1.5)
    for name, options in _OWN.items():
        figures += _from_file_to_result(_MESHES / name, options, None)
    return figures + _large_mesh()


def _large_mesh() -> list[Figure]:
    with tempfile.TemporaryDirectory() as name:
        small = _write_spheroid(Path(name, "small.stl"), 100_000)
        large = _write_spheroid(Path(name, "large.stl"), 1_000_000)
        error = abs(hb.load_hull(large).volume / (2 / 3 * np.pi * 50 * 8 * 6) - 1)
        tenth, whole = (
            best_time(lambda p=p: hb.load_hull(p), 2) for p in (small, large)
        )
        library = best_time(lambda: meshio.read(large), 2)
        bare = best_time(lambda: stl_triangles(str(large)), 2)
        little, much = _peak_bytes(small), _peak_bytes(large)
        refusal = _refusal_time(Path(name, "past.stl"))
    seconds = f"{whole:.2f} s against {library:.2f} s"
    return [
        Figure(
            "read and slice 1e6 triangles / meshio.read",
            whole / library,
            3,
            False,
            seconds,
        ),
        Figure(
            "the same / copying its corners from disk",
            whole / bare,
            note=f"{bare:.3f} s",
        ),
        Figure("time, 1e6 / 1e5 triangles", whole / tenth, 11, False),
        Figure(
            "peak memory, 1e6 / 1e5 triangles",
            much / little,
            11,
            False,
            f"{much / 1e6:.0f} MB",
        ),
        Figure("error of its volume, %", 100 * error, 0.1, False),
        Figure(
            "refusing a mesh past the limit / loading 1e6", refusal / whole, 0.01, False
        ),
    ]
