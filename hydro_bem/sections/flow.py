"""The radiation flow round one section, as the layers above use it."""

import cmath
import math
from dataclasses import dataclass

import numpy as np

from hydro_bem.errors import HydroBemError
from hydro_bem.geometry.section import Section
from hydro_bem.sections.depth import bottom_rule, depth_fault, wave_gain
from hydro_bem.sections.panels import RIGID, packed
from hydro_bem_kernels.sections.estimate import STILL
from hydro_bem_kernels.sections.refinement import solve_contour

# Port and starboard potentials of surge, sway, heave and roll differ by these signs.
PARITY = np.array([1.0, -1.0, 1.0, -1.0])
MAX_PARTS = 32
# A bottom below this many metres counts as lying there, which keeps its squares finite.
_DEEPEST = 1e30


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
            the infinite part, which `net_flux` gives: added mass in deep water, and
            −i flux flux/(2√(Kh)) at the depth h.
        rate: K ∂z/∂K.
        kochin: (wavenumber, 2, 4): ∫ (n − φ ∂/∂n) exp(Kz) (cos Ky, sin Ky) ds. At
            the depth h the wave is cosh k(z + h)/cosh kh (cos ky, sin ky).
        potential: (wavenumber, 4, node): φ, which is linear along each panel.
        error: (wavenumber,): estimated relative error of the impedance.
        shortfall: The error at which refining stopped.
        density, shortest: The fineness of the panels and the wavenumber that they
            resolve, to lay the same ones again.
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
    shortest: float = 0.0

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
    depth: float = np.inf,
    *,
    like: Flow | None = None,
) -> Flow:
    """Solve at rising K = ω²/g, from zero to infinity, on one set of panels.

    Given an earlier flow as `like`, the panels are its, and no error is estimated.
    """
    if len(section.parts) > MAX_PARTS:
        raise refusal(
            section, f"has more than {MAX_PARTS} parts; leave out the small ones"
        )
    if depth < np.inf and (fault := depth_fault(section, depth)):
        raise refusal(section, fault)
    shortest = like.shortest if like else _shortest_wave(section, wavenumber, depth)
    solved, depth, rule = _with_bottom(section, wavenumber, depth)
    points, starts = packed(section)
    panels, arrays, (error, shortfall, density) = solve_contour(
        points,
        starts,
        section.symmetric,
        np.zeros(points.size) if surge_normal is None else surge_normal,
        solved,
        tolerance,
        like.density if like else 0.0,
        shortest,
        RIGID,
        depth,
        rule,
    )
    if not (math.isfinite(shortfall) and cmath.isfinite(arrays[0].sum())):
        raise refusal(
            section,
            "cannot be solved: its contour touches itself or is too "
            "intricate; smooth it, and give thin curved parts some thickness",
        )
    flow = Flow(
        section.symmetric, *panels, *arrays, error, shortfall, density, shortest
    )  # type: ignore[call-arg]
    if rule is not None:
        flow.kochin[:] /= np.sqrt(wave_gain(solved, depth))[:, None, None]
        if wavenumber[0] < solved[0]:
            _lengthen(flow, wavenumber[wavenumber < solved] / solved[0])
    return flow


def flux_potentials(
    section: Section, flow: Flow, wavenumber: np.ndarray, depth: float = np.inf
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The potential of unit flux into the water through each of a flow's panels.

    Returns the nodes and starts of both sides, starboard first, and the potential as
    (wavenumber, panel, node). The wavenumbers should lie within the flow's own.
    """
    if not flow.density:
        flow = solve_flow(section, wavenumber, 1e-3, depth=depth)
    nodes, starts = flow.nodes, flow.starts
    first = np.delete(np.arange(nodes.size), starts[1:] - 1)
    # The kernel takes modes in twos, and each of its two problems half of them.
    count, sides = first.size, 1 + section.symmetric
    steps = np.arange(nodes.size)[:, None] > np.pad(first, (0, count % 2), "edge")
    solved, depth, rule = _with_bottom(section, wavenumber, depth)
    points, corners = packed(section)
    potential = solve_contour(
        points,
        corners,
        section.symmetric,
        np.zeros(points.size),
        solved,
        1.0,
        flow.density,
        flow.shortest,
        steps.repeat(sides, axis=1).astype(float),
        depth,
        rule,
    )[1][3][:, : sides * count]
    if not section.symmetric:
        return nodes, starts, potential
    even, odd = potential[:, ::2] / 2, potential[:, 1::2] / 2
    port = np.concatenate([(even - odd)[..., ::-1], even + odd], axis=2)
    return (
        np.append(-nodes[::-1].conj(), nodes),
        np.append(nodes.size - starts[:0:-1], nodes.size + starts),
        np.concatenate([port[:, ::-1, ::-1], port], axis=1),
    )


def _with_bottom(
    section: Section, wavenumber: np.ndarray, depth: float
) -> tuple[np.ndarray, float, np.ndarray | None]:
    """The wavenumbers, the depth and the rule for the bottom, as the kernel wants."""
    if depth == np.inf:
        return wavenumber, depth, None
    depth = min(depth, _DEEPEST)
    return wavenumber.clip(STILL / depth), depth, bottom_rule(section, depth)


def _lengthen(flow: Flow, share: np.ndarray) -> None:
    """Carry the first rows, solved at Kh = STILL, down to `share` times that.

    Real parts have reached their limits. Imaginary ones go as k, but for the level of
    the long wave, which goes as 1/k and is left out at zero frequency.
    """
    rows, ratio, flux = slice(share.size), np.sqrt(share)[:, None, None], flow.net_flux
    inverse = np.divide(1, ratio, out=np.zeros_like(ratio), where=ratio > 0)
    level = flux[:, None] / (2 * math.sqrt(STILL)) * (inverse - ratio)
    flow.rate.real[rows] = 0.0
    for values, pole in (
        (flow.impedance, -level * flux),
        (flow.rate, level * flux / 2),
        (flow.potential, level),
    ):
        values.imag[rows] = ratio * values.imag[rows] + pole
    flow.kochin[rows] *= ratio
    flow.kochin[rows, 0] += (ratio[:, 0] > 0) * (1 - ratio[:, 0]) * flux


def _shortest_wave(section: Section, wavenumber: np.ndarray, depth: float) -> float:
    """The wavenumber that the panels at the waterline must resolve."""
    last = float(wavenumber[-1])
    if last == np.inf:
        # Infinite frequency has no waves, but the flow is fast at the waterline.
        last = float(np.max(wavenumber[:-1], initial=20 / section.draft))
    return max(last, math.sqrt(last / depth))


def with_divergence(finite: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """Added mass at K = 0: `finite`, or ±∞ where a `strength` multiplies −ln K."""
    size = np.sqrt(np.abs(np.diagonal(strength)))
    diverges = np.abs(strength) > 1e-9 * np.outer(size, size)
    return np.where(diverges, np.copysign(np.inf, strength), finite)
