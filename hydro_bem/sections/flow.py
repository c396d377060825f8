"""The radiation flow round one section, as the layers above use it."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.section import Section
from hydro_bem.sections.panels import packed
from hydro_bem_kernels.sections.refinement import solve_contour

# Port and starboard potentials of surge, sway, heave and roll differ by these signs.
PARITY = np.array([1.0, -1.0, 1.0, -1.0])
MAX_PARTS = 32


class SectionError(HydroBemError):
    """A section that the solver cannot take; a hull adds where it lies."""

    section: Section


def check_section(section: Section) -> None:
    """Refuse an argument that is no section."""
    if not isinstance(section, Section):
        raise HydroBemError(
            f"section is a {type(section).__name__}; give a Section(y, z)"
        )


def refusal(section: Section, reason: str) -> SectionError:
    """The error to raise for `section`."""
    error = SectionError(f"{section} {reason}")
    error.section = section
    return error


@dataclass(frozen=True, eq=False)
class Flow:
    """For unit density and unit velocity in surge, sway, heave and roll.

    Roll is about y = z = 0. A symmetric section gives its port half in `nodes`,
    `stream` and `potential`; `impedance`, `rate` and `kochin` are of the whole.

    Attributes:
        nodes: Ends of the straight panels, y + iz. Part p is
            nodes[starts[p]:starts[p + 1]], with the body on its left.
        stream: (node, 4). Its step along a panel is ∫ n ds, n pointing into the water.
        impedance: (wavenumber, 4, 4): z = a + b/(iω) = −∫ φ n ds. At K = 0 it lacks
            the infinite part, which `net_flux` gives.
        rate: K ∂z/∂K.
        kochin: (wavenumber, 2, 4): ∫ (n − φ ∂/∂n) exp(Kz) (cos Ky, sin Ky) ds.
        potential: (wavenumber, 4, node): φ, which is linear along each panel.
        error: (wavenumber,): estimated relative error of the impedance.
        shortfall: The error at which refining stopped.
        density: The fineness of the panels, to solve on the same ones again.
    """

    symmetric: bool
    nodes: np.ndarray
    starts: np.ndarray
    stream: np.ndarray
    impedance: np.ndarray
    rate: np.ndarray
    kochin: np.ndarray
    potential: np.ndarray
    error: np.ndarray
    shortfall: float = 0.0
    density: float = 0.0

    @property
    def net_flux(self) -> np.ndarray:
        """(4,): ∫ n ds. Where it is not zero, added mass grows as −ln K."""
        flux = (self.stream[self.starts[1:] - 1] - self.stream[self.starts[:-1]]).sum(0)
        flux = flux * (1 + PARITY) if self.symmetric else flux
        # Rounding, and the thickness that a plate is given, are no waterplane.
        scale = np.abs(self.nodes).max() ** np.array([1, 1, 1, 2])
        return np.where(np.abs(flux) > 1e-5 * scale, flux, 0.0)


def solve_flow(
    section: Section,
    wavenumber: np.ndarray,
    tolerance: float,
    surge_normal: np.ndarray | None = None,
    *,
    suit: np.ndarray | None = None,
    density: float = 0.0,
) -> Flow:
    """Solve at rising wavenumbers, from zero to infinity, on one set of panels.

    Given the wavenumbers of an earlier flow as `suit`, and its `density`, the panels
    are that flow's, and no error is estimated.
    """
    if len(section.parts) > MAX_PARTS:
        raise refusal(
            section, f"has more than {MAX_PARTS} parts; leave out the small ones"
        )
    points, starts = packed(section)
    panels, arrays, (error, shortfall, density) = solve_contour(
        points,
        starts,
        section.symmetric,
        np.zeros(points.size) if surge_normal is None else surge_normal,
        wavenumber,
        tolerance,
        density,
        _shortest_wave(section, wavenumber if suit is None else suit),
    )
    if not (math.isfinite(shortfall) and cmath.isfinite(arrays[0].sum())):
        raise refusal(
            section,
            "cannot be solved: its contour touches itself or is too "
            "intricate; smooth it, and give thin curved parts some thickness",
        )
    return Flow(section.symmetric, *panels, *arrays, error, shortfall, density)  # type: ignore[call-arg]


def _shortest_wave(section: Section, wavenumber: np.ndarray) -> float:
    """The wavenumber that the panels at the waterline must resolve."""
    if wavenumber[-1] < np.inf:
        return float(wavenumber[-1])
    # Infinite frequency has no waves, but the flow is fast at the waterline.
    return float(np.max(wavenumber[:-1], initial=20 / section.draft))


def with_divergence(finite: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """Added mass at K = 0: `finite`, or ±∞ where a `strength` multiplies −ln K."""
    size = np.sqrt(np.abs(np.diagonal(strength)))
    diverges = np.abs(strength) > 1e-9 * np.outer(size, size)
    return np.where(diverges, np.copysign(np.inf, strength), finite)
