"""Two similar meshes of one hull: their choice, and the extrapolation between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hydro_bem.errors import HydroBemError, warn
from hydro_bem.geometry.hull import Hull
from hydro_bem.geometry.surface import wetted_surface
from hydro_bem.settings import Water
from hydro_bem.theories.panel.equations import Equations
from hydro_bem.theories.panel.panels import Panels
from hydro_bem_kernels.surfaces.green import REACH

MAX_PANELS = 4000
MAX_LENGTH_OVER_DEPTH = 200
# Panels aim for this many times the solver's tolerance, which suits sections.
GOAL = 20
# Panels on a side at the default tolerance, and how far a hard shape may raise that.
COUNT, _MOST_GROWTH = 400, 3.0
SPLITS = 1, 2
# Errors fall as the square of the panels' size on smooth hulls, and as its first power
# beside a sharp edge. Extrapolating at the order between harms neither.
ORDER = 1.5
# The relative difference of the meshes past which the coarse one tells nothing.
_TRUSTED = 0.3
# Wavenumber times the length of the panels near the surface: the most that is solved.
RESOLVED = 2.0


@dataclass(frozen=True, eq=False)
class Levels:
    """The equations on the coarse mesh and on the fine one, for unit density."""

    equations: tuple[Equations, ...]

    @property
    def fine(self) -> Panels:
        return self.equations[1].panels

    @cached_property
    def infinite(self) -> list[np.ndarray]:
        """For each mesh, the potentials (6, whole panel) at infinite frequency."""
        return [one.radiated(np.inf) for one in self.equations]

    @cached_property
    def added_mass(self) -> np.ndarray:
        """(2, 6, 6), at infinite frequency."""
        pairs = zip(self.equations, self.infinite, strict=True)
        return np.array([one.panels.whole.forces @ flow.T for one, flow in pairs]).real

    @cached_property
    def least_size(self) -> np.ndarray:
        """(6,): a mode that moves less water than this is judged as if it did not."""
        whole = self.fine.whole
        squares = whole.area @ whole.centre**2 / whole.area.sum()
        arms = np.r_[1, 1, 1, squares.sum() - squares]
        return 0.02 * arms * np.diag(self.added_mass[1])[:3].max()

    def size(self, impedance: np.ndarray) -> np.ndarray:
        """(..., 6): what differences in each mode are relative to."""
        limit = np.maximum(np.diag(self.added_mass[1]), self.least_size)
        return np.maximum(np.abs(np.einsum("...ii->...i", impedance)), limit)

    def compare(self, coarse: np.ndarray, fine: np.ndarray) -> tuple[np.ndarray, ...]:
        """From impedances (..., 6, 6): the weight of fine − coarse, and the error.

        Near a sharp resonance the two meshes peak apart, and the weight fades.
        """
        change = np.abs(np.einsum("...ii->...i", fine - coarse)) / self.size(fine)
        change, weight = change.max(axis=-1), 1 / ((SPLITS[1] / SPLITS[0]) ** ORDER - 1)
        kept = 1 / (1 + (change / _TRUSTED) ** 4)
        return weight * kept, weight * change * (1 - kept / 2)

    @cached_property
    def highest(self) -> float:
        """The greatest wavenumber that the fine mesh resolves, 1/m."""
        corners = self.fine.corners
        edges = corners - np.roll(corners, 1, axis=1)
        length = np.linalg.norm(edges, axis=2).max(axis=1)
        k = np.geomspace(1, REACH, 256)[:, None] / self.fine.whole.extent
        felt = k * length * np.exp(k * corners[..., 2].max(axis=1))
        return float(k[np.argmax(np.append(felt.max(axis=1)[1:] > RESOLVED, True)), 0])


def levels_for(hull: Hull, water: Water, tolerance: float) -> Levels:
    """Meshes whose error at infinite frequency is near the goal, if that can be."""
    if hull.length > MAX_LENGTH_OVER_DEPTH * water.depth:
        raise HydroBemError(
            f"{hull.name} is over {MAX_LENGTH_OVER_DEPTH} water depths long, past the "
            "limit of the theory panel; choose stf"
        )
    count = COUNT * (1e-3 / min(tolerance, 5e-3)) ** 0.6 * (1 if hull.symmetric else 2)
    levels, goal = _meshed(hull, water, count), GOAL * tolerance
    error = float(levels.compare(*levels.added_mass)[1])
    if error > goal and count < MAX_PANELS:
        count *= np.clip((error / goal) ** (2 / ORDER), 1.5, _MOST_GROWTH)
        del levels
        levels = _meshed(hull, water, count)
        error = float(levels.compare(*levels.added_mass)[1])
    if error > 3 * goal:
        cure = (
            "ask for a tighter accuracy" if count < MAX_PANELS else "that is the limit"
        )
        warn(
            f"{hull.name}: {len(levels.fine)} panels leave an estimated error of "
            f"{error:.1%}; {cure}"
        )
    return levels


def _meshed(hull: Hull, water: Water, count: float) -> Levels:
    # The mesher meets a count only roughly.
    cells = round(min(count, 0.85 * MAX_PANELS) / SPLITS[1] ** 2)
    surfaces = [wetted_surface(hull, cells, split) for split in SPLITS]
    if (needed := len(surfaces[1].corners)) > MAX_PANELS:
        raise HydroBemError(
            f"{hull.name} needs {needed} panels, past the limit of {MAX_PANELS} that "
            "keeps the theory panel within 3 GB; simplify it, or choose stf"
        )
    middle = np.array([hull.midship, 0.0, 0.0])
    meshes = [Panels(one.corners - middle, one.thin, one.symmetric) for one in surfaces]
    lid = surfaces[1].lid - middle
    return Levels(tuple(Equations(mesh, lid, water) for mesh in meshes))
