"""Three hours in a sea, against Cummins' equation by plain convolution."""

import time
import tracemalloc
from collections.abc import Callable

import numpy as np

import hydro_bem as hb
from bench.database import container_ship
from bench.report import Figure, best_times

_HOURS, _STEP = 3, 0.05
# Every step of the convolution costs the same, so this many stand for all.
_SAMPLED = 20_000


def measure(s175: str | None = None) -> list[Figure]:
    """On the S175 given the path of its .mgf file, else on a ship of its size."""
    hull, sea = container_ship(s175), hb.SeaState(4, 10)

    def run(hours: float) -> Callable[[], hb.Simulation]:
        options = {"step": _STEP, "roll_damping": "ikeda", "threads": 1}
        return lambda: hb.simulate(hull, sea, 3600 * hours, 135, **options)

    short, long = best_times(run(_HOURS), run(4 * _HOURS), rounds=3)
    plain = _convolution(hull) * 3600 * _HOURS / _STEP
    note = (
        f"{hull.name}, {_HOURS} h at steps of {_STEP} s, from the hull on: "
        f"{short:.2f} s against {plain:.1f} s for the convolution's loop alone"
    )
    memory = _peak(run(4 * _HOURS)) / _peak(run(_HOURS))
    return [
        Figure("simulation over plain convolution", short / plain, 0.1, False, note),
        Figure("time for four times the duration", long / short, 4.4, False),
        Figure("memory for four times the duration", memory, 4.4, False),
    ]


def _convolution(hull: hb.Hull) -> float:
    """Seconds for each step: one matrix product for the memory, and Euler's rule."""
    model, memory = hb.state_space(hull), hb.retardation(hull)
    lags = np.arange(0, memory.time[-1], _STEP)[::-1]
    columns = memory.kernel[0].reshape(-1, 36).T
    kernel = np.array([np.interp(lags, memory.time, one) for one in columns])
    kernel = _STEP * kernel.reshape(6, 6, -1).transpose(0, 2, 1).reshape(6, -1)
    inverse = np.linalg.inv(model.mass_matrix + model.added_mass_infinite)
    position, velocity = np.full(6, 0.1), np.zeros((lags.size + _SAMPLED, 6))
    start = time.perf_counter()
    for now in range(lags.size, len(velocity)):
        force = kernel @ velocity[now - lags.size : now].ravel()
        force += model.stiffness @ position
        velocity[now] = velocity[now - 1] - _STEP * inverse @ force
        position += _STEP * velocity[now]
    return (time.perf_counter() - start) / _SAMPLED


def _peak(function: Callable[[], object]) -> int:
    tracemalloc.start()
    try:
        function()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
