"""Simulated records, from a numerical integration of the equation of motion."""

import numpy as np
from scipy.integrate import solve_ivp


def simulate(time, mass, damping, stiffness, amplitude=0.04, extra=None):
    """At rest, pulled aside from t = −3 to −2 s, held, and let go at t = 0.

    `extra(z, velocity)` is a further force against the motion.
    """

    def slopes(_, state):
        z, velocity = state
        force = damping * velocity + stiffness * z + (extra(*state) if extra else 0)
        return velocity, -force / mass

    motion = solve_ivp(
        slopes,
        (0, time.max()),
        [amplitude, 0],
        method="DOP853",
        dense_output=True,
        rtol=1e-8,
        atol=1e-10,
    ).sol
    return motion(np.maximum(time, 0))[0] * np.clip(time + 3, 0, 1)


def uneven_times(rng, start, end, rate):
    """Jittered samples, with a tenth of them lost."""
    time = np.arange(start, end, 1 / rate)
    time += rng.uniform(0, 0.8 / rate, time.size)
    return time[rng.random(time.size) > 0.1]
