"""A ship's motions in time, in a regular wave, a sea or calm water."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hydro_bem import checks
from hydro_bem.constants import DENSITY, GRAVITY, MODES
from hydro_bem.errors import HydroBemError, collected_warnings, one_warning, warn
from hydro_bem.geometry.axes import origin_shift
from hydro_bem.geometry.hull import Hull
from hydro_bem.results import quantity
from hydro_bem.seakeeping.mass import MassProperties, moved
from hydro_bem.seakeeping.motions import response
from hydro_bem.seakeeping.result import Response
from hydro_bem.seakeeping.roll.critical import natural_roll_frequency
from hydro_bem.seakeeping.roll.law import AMPLITUDES, equivalent_roll
from hydro_bem.seakeeping.roll.linearise import Rolling, roll_doubts, settled
from hydro_bem.seakeeping.roll.viscous import RollDamping, law_of
from hydro_bem.seakeeping.roll_settings import BilgeKeel, RollCoefficients
from hydro_bem.seakeeping.spectra import Sea
from hydro_bem.seakeeping.time_domain.impedance import causal_theory, time_unit
from hydro_bem.seakeeping.time_domain.model import StateSpace, fitted
from hydro_bem.seakeeping.time_domain.stepping import Equations, Force, Stepper
from hydro_bem.seakeeping.time_domain.waves import (
    Components,
    RegularWave,
    cases_of,
    components,
)
from hydro_bem.settings import Solver, Water
from hydro_bem.theories.cases import Cases, directions
from hydro_bem.theories.computed import Computed
from hydro_bem.threads import Progress

MAX_STEPS = 5_000_000
# A resonance magnifies the fit's error, and states cost little here.
_TOLERANCE, _STATES = 0.002, 240
# The longest step: over √(L/g), and in radians of the shortest and of the mean wave.
_STEP, _SHORTEST, _MEAN = 0.08, 2.0, 0.25
# Roll, rad, that stands in where the waves cause none.
_USUAL_ROLL = np.radians(5)


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Simulation(Computed):
    """A record of the motions about `origin`, beside the ship's steady advance.

    Attributes:
        elevation: Of the undisturbed waves at the origin.
        roll_coefficients: The viscous roll damping that was used, if it is quadratic.
        error: Of the state-space model: see `StateSpace`.
    """

    time: np.ndarray = quantity("time", units="s")
    elevation: np.ndarray = quantity("time", units="m")
    motion: np.ndarray = quantity("time", "mode", units="m, rad")
    velocity: np.ndarray = quantity("time", "mode", units="m/s, rad/s")
    speed: float = quantity(units="m/s")
    heading: float = quantity(units="deg")
    seed: int = quantity()
    error: float = quantity()
    sea: Sea | RegularWave | None
    roll_coefficients: RollCoefficients | None
    mass: MassProperties

    def motion_at(self, point: ArrayLike) -> np.ndarray:
        """Displacement of a point of the hull: (time, xyz), m."""
        return (
            self.motion @ origin_shift(checks.point("point", point), self.origin)[:3].T
        )

    def elevation_at(self, point: ArrayLike) -> np.ndarray:
        """Of the undisturbed waves at that point: (time,), m."""
        water, way = self.water, checks.point("point", point) - self.origin
        cases = cases_of(self.sea, self.heading, self.speed, water)
        waves = components(self.sea, cases, self.heading, self.time, self.seed)
        sine, cosine = directions(cases.heading[waves.row])
        lag = water.wavenumber(waves.omega) * (way[0] * cosine + way[1] * sine)
        return waves.series(np.exp(-1j * lag)[:, None], self.time[1], self.time.size)[
            :, 0
        ]

    def relative_motion_at(self, point: ArrayLike) -> np.ndarray:
        """The point's rise above those waves: (time,), m."""
        return self.motion_at(point)[:, 2] - self.elevation_at(point)


@one_warning()
def simulate(
    hull: Hull,
    sea: Sea | RegularWave | None,
    duration: float,
    heading: float = 180.0,
    speed: float = 0.0,
    mass: MassProperties | None = None,
    seed: int = 0,
    *,
    step: float | None = None,
    force: Force | None = None,
    initial: ArrayLike | None = None,
    roll_damping: RollDamping = 0.0,
    bilge_keel: BilgeKeel | None = None,
    extra_damping: ArrayLike | None = None,
    extra_stiffness: ArrayLike | None = None,
    theory: str | None = None,
    origin: ArrayLike | None = None,
    transom: bool = False,
    rho: float = DENSITY,
    g: float = GRAVITY,
    water_depth: float = np.inf,
    accuracy: str | float = "default",
    method: str = "galerkin",
    threads: int | None = None,
    progress: Progress | None = None,
) -> Simulation:
    """Integrate Cummins' equation in six modes, from the steady motion in the waves.

    Args:
        sea: An irregular sea, a `RegularWave`, or None for calm water.
        duration, step: Of the record, s; by default the step resolves the waves.
        heading, speed: One of each, in degrees and m/s.
        seed: Of the sea's phases.
        force: `force(time, motion, velocity)` returns six more forces about `origin`.
            It is called once for each step, in order of time.
        initial: Six displacements at the start, m and rad, beyond that motion.
        theory: By default the hull's, or a causal one where that is not causal.
        roll_damping, bilge_keel: As for `response`, but it stays quadratic.
        hull, mass, extra_damping, extra_stiffness, origin, transom, rho, g,
            water_depth, accuracy, method, threads, progress: As for `response`.
    """
    water = Water.checked(rho, g, water_depth)
    speed, heading = checks.number("speed", speed), checks.number("heading", heading)
    solver = Solver.checked(accuracy, method, True, threads, progress)
    model = causal_theory(hull, theory, speed, water, solver, origin, transom)
    start = _checked_start(initial, force, seed)
    cases = cases_of(sea, heading, speed, water)
    time, substeps = _times(duration, step, _longest_step(hull, sea, cases))
    waves = components(sea, cases, heading, time, seed)
    # Its doubts are about frequencies that the user did not choose: see `_doubts`.
    with collected_warnings():
        linear = response(
            hull,
            cases.omega,
            cases.heading,
            speed,
            mass,
            model.name,
            model.origin,
            roll_damping=roll_damping,
            bilge_keel=bilge_keel,
            extra_damping=extra_damping,
            extra_stiffness=extra_stiffness,
            transom=transom,
            rho=rho,
            g=g,
            water_depth=water_depth,
            accuracy=accuracy,
            method=method,
            threads=threads,
            progress=progress,
        )
    memory = fitted(model, speed, linear.mass, _TOLERANCE, _STATES)
    coefficients, equivalent = _viscous_roll(linear, waves, start[3])
    damping = linear.extra_damping + np.diag([0, 0, 0, equivalent, 0, 0])
    # A symmetric ship that nothing pushes sideways keeps to its plane of symmetry.
    oblique = sea is not None and directions(cases.heading)[0].any()
    sideways = oblique or force is not None or start[1::2].any() or not linear.symmetric
    free = (np.arange(6) % 2 == 0) | sideways
    equations = Equations(memory, damping, linear.extra_stiffness, free)
    if instability := equations.instability():
        if force is None:
            raise HydroBemError(instability)
        warn(f"unless the force function holds it, {instability}")

    stepper = Stepper(equations, time[1] / substeps)
    forces = waves.at(linear.excitation[0]) / stepper.sampled(waves.encounter)[:, None]
    state = stepper.steady(waves.encounter, waves.amplitude[:, None] * forces)
    state[:6] += start
    roll = (
        [coefficients.linear - equivalent, coefficients.quadratic]
        if coefficients
        else [0.0, 0.0]
    )
    series = waves.series(forces, stepper.step, substeps * (time.size - 1) + 1)
    record = stepper.run(state, series, np.array(roll), force, progress)[::substeps]
    result = Simulation(
        time=time,
        elevation=waves.series(np.ones((1, 1)), time[1], time.size)[:, 0],
        motion=record[:, :6].copy(),
        velocity=record[:, 6:].copy(),
        speed=speed,
        heading=heading,
        seed=int(seed),
        error=memory.error,
        sea=sea,
        roll_coefficients=coefficients,
        mass=linear.mass,
        **Simulation.fields_from(model),
    )
    for doubt in _doubts(result, linear, memory, waves):
        warn(doubt)
    return result


def _checked_start(
    initial: ArrayLike | None, force: object, seed: object
) -> np.ndarray:
    if not (force is None or callable(force)):
        raise HydroBemError(
            f"force is {force!r}; give a function of time, motion and velocity"
        )
    if not (isinstance(seed, int | np.integer) and 0 <= seed < 2**53):
        raise HydroBemError(f"seed is {seed!r}; give a whole number from 0 to 2^53")
    start = np.zeros(6) if initial is None else checks.vector("initial", initial)
    if start.size != 6:
        raise HydroBemError(f"initial has {start.size} values; give one for each mode")
    return start


def _longest_step(hull: Hull, sea: Sea | RegularWave | None, cases: Cases) -> float:
    """That resolves the waves and the hull's own periods, s."""
    longest = _STEP * time_unit(hull, cases.water.g)
    if sea is None:
        return longest
    met = np.abs(cases.solved[0]).max(axis=0)
    peak = np.interp(2 * np.pi / sea.period, cases.omega, met)
    return float(min(longest, _SHORTEST / met.max(), _MEAN / peak))


def _times(
    duration: float, step: float | None, longest: float
) -> tuple[np.ndarray, int]:
    """The times of the record, and how many steps are taken from one to the next."""
    duration = checks.positive("duration", duration)
    if step is None:
        decade = 10 ** np.floor(np.log10(min(longest, duration)))
        step = decade * max(
            one
            for one in (1, 2, 5)
            if one == 1 or one * decade <= min(longest, duration)
        )
    if (step := checks.positive("step", step)) > duration:
        raise HydroBemError(f"step is {step:g} s; give one shorter than the duration")
    substeps = np.ceil(step / longest)
    if duration / step * substeps > MAX_STEPS:
        raise HydroBemError(
            f"{duration:g} s at steps of {step / substeps:.3g} s pass the limit of "
            f"{MAX_STEPS} steps; give a shorter duration, and run several seeds"
        )
    return step * np.arange(round(duration / step) + 1), int(substeps)


def _viscous_roll(
    linear: Response, waves: Components, heel: float
) -> tuple[RollCoefficients | None, float]:
    """Its coefficients near the roll to be expected, and its linear value there."""
    if not isinstance(linear.roll_damping, str | RollCoefficients):
        return None, 0.0
    theory, mass, speed = linear.revived(), linear.mass, linear.speed[0]
    law = law_of(
        linear.hull, mass, linear.roll_damping, linear.bilge_keel, theory.water
    )
    rolling, variance = Rolling(linear), np.abs(waves.amplitude) ** 2 / 2

    def expected(damping: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        roll = variance * waves.at(np.abs(rolling.roll(damping)[0]) ** 2)
        omega, amplitude = equivalent_roll(roll.sum(), roll @ waves.encounter**2)
        return omega, amplitude if waves.repeat else np.sqrt(2 * roll.sum())

    omega, amplitude = expected(settled(lambda one: law(speed, *expected(one)), ()))
    if amplitude <= max(abs(heel), 1e-6):
        central = moved(linear.constant[2], linear.origin, mass.center)
        omega = np.array(natural_roll_frequency(theory, mass, central))
        amplitude = np.array(abs(heel) or _USUAL_ROLL)
    coefficients = law.coefficients(speed, float(omega), float(amplitude))
    return coefficients, float(law(speed, omega, amplitude))


def _doubts(
    result: Simulation, linear: Response, memory: StateSpace, waves: Components
) -> list[str]:
    doubts = roll_doubts(linear) if result.sea and not result.roll_coefficients else []
    variance = np.abs(waves.amplitude) ** 2
    slow = waves.at(1.0 * linear.low_encounter[0]) > 0.5
    # Only strips under way are altered below the band: see `impedance`.
    slow |= (np.abs(waves.encounter) < memory.omega[0] / 2) & bool(result.speed)
    if variance @ slow > 0.01 * variance.sum():
        doubts.append(
            f"{variance @ slow / variance.sum():.0%} of the waves' energy is met at a "
            "frequency near or below zero, where the theory does not hold; surge, sway "
            "and yaw mean little without springs"
        )
    angles = np.abs(result.motion[:, 3:]).max(axis=0)
    if angles.max() > AMPLITUDES[-1] and not doubts:
        doubts.append(
            f"{MODES[3 + angles.argmax()]} reaches {np.degrees(angles.max()):.3g}°, "
            "too much for linear theory; give lower waves, more damping or a spring"
        )
    return doubts
