"""From a user's arguments to the theory that answers them."""

from numpy.typing import ArrayLike

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.hull import Hull
from hydro_bem.settings import Solver, Water
from hydro_bem.theories import check_theory, theory_named
from hydro_bem.theories.interface import Theory


def theory_for(
    hull: Hull,
    theory: str,
    water: Water,
    solver: Solver,
    origin: ArrayLike | None = None,
    transom: bool = False,
) -> Theory:
    """Check the hull, the theory's name and the origin, and join them."""
    if not isinstance(hull, Hull):
        raise HydroBemError(f"{hull!r} is no Hull; get one from load_hull")
    kind = theory_named(check_theory(theory, transom))
    return kind(hull, water, solver, hull.resolve_origin(origin), bool(transom))
