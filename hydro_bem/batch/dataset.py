"""The result files of a batch as one labelled dataset."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from hydro_bem import checks
from hydro_bem.batch.index import NAME, read_index
from hydro_bem.batch.plan import KINDS, Case
from hydro_bem.errors import HydroBemError, warn
from hydro_bem.io.atomic import PathLike, as_path
from hydro_bem.io.store.files import load, to_xarray

if TYPE_CHECKING:
    import xarray

# These scale with the hull's length unless they are given in SI units.
_SCALED_AXES = ("speed", "omega")


def open_batch(
    folder: PathLike,
    result: str = "coefficients",
    *,
    variables: Iterable[str] | None = None,
) -> "xarray.Dataset":
    """Read the finished cases of a batch, stacked along the first axis `case`.

    Each case has the coordinates `hull`, `draft`, `loading`, `length`, `volume` and
    `file`, and its own `case_speed`, `froude` and `case_omega`. The axes `speed` and
    `omega` have labels where all cases agree on them.

    Args:
        result: "coefficients" or "motions".
        variables: The arrays to hold in memory; by default all but the parts.
    """
    import xarray

    root, kind = as_path(folder), checks.choice("result", result, KINDS)
    cases = _finished(root, kind)
    stacks: dict[str, tuple[tuple[Any, ...], np.ndarray, dict[Any, Any]]] = {}
    for number, case in enumerate(cases):
        loaded: Any = load(root / case.files[kind])
        one = to_xarray(loaded)
        if not number:
            first, names = one, _chosen(one, variables)
        arrays = {name: one.variables[name] for name in names}
        for name, array in (arrays | _particulars(case, loaded)).items():
            if not number:
                values = np.empty((len(cases), *array.shape), array.dtype)
                stacks[name] = ("case", *array.dims), values, array.attrs
            stacks[name][1][number] = array.values
    data = {name: stacks.pop(name) for name in names}
    used = {axis for axes, _, _ in (data | stacks).values() for axis in axes}
    labels = {str(k): one for k, one in first.coords.variables.items() if k in used}
    for axis in _SCALED_AXES:
        if (stacks[f"case_{axis}"][1] != labels[axis].values).any():
            del labels[axis]
    texts = {
        "case": [case.name for case in cases],
        "hull": [case.hull for case in cases],
        "loading": [case.loading for case in cases],
        "file": [str(root / case.files[kind]) for case in cases],
    }
    coordinates = labels | stacks | {key: ("case", one) for key, one in texts.items()}
    shared = {key: one for key, one in first.attrs.items() if "." not in key}
    return xarray.Dataset(data, coordinates, shared)


def _finished(root: Path, kind: str) -> list[Case]:
    cases = read_index(root)
    done = [c for c in cases if kind in c.files and (root / c.files[kind]).is_file()]
    if not done:
        raise HydroBemError(
            f"{root}: no case has {kind} yet; run a batch that asks for them, and see "
            f"{NAME} for errors"
        )
    if len(done) < len(cases):
        warn(
            f"{root}: {len(cases) - len(done)} of {len(cases)} cases failed or are "
            f"unfinished, and are left out; {NAME} lists the errors"
        )
    return done


def _chosen(dataset: "xarray.Dataset", variables: Iterable[str] | None) -> list[str]:
    """Arrays along the stations stay out, since hulls differ in their stations."""
    axes = {str(name): array.dims for name, array in dataset.data_vars.items()}
    held = [n for n in axes if "x" not in axes[n] and not n.startswith("hull.")]
    if variables is None:
        return [name for name in held if "part" not in axes[name]]
    names = [variables] if isinstance(variables, str) else variables
    return list(dict.fromkeys(checks.choice("variable", one, held) for one in names))


def _particulars(case: Case, result: Any) -> dict[str, "xarray.Variable"]:
    from xarray import Variable

    hull = result.hull
    arrays = {
        "draft": ((), hull.draft if case.draft is None else case.draft, "m"),
        "length": ((), hull.length, "m"),
        "volume": ((), hull.volume, "m^3"),
        "case_speed": ("speed", result.speed, "m/s"),
        "froude": ("speed", result.froude, "1"),
        "case_omega": ("omega", result.omega, "rad/s"),
    }
    return {
        name: Variable(axes, np.asarray(values, float), {"units": units})
        for name, (axes, values, units) in arrays.items()
    }
