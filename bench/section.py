"""A section's sweep on one core, beside PDSTRIP and a plain numpy and scipy solver."""

from functools import partial
from timeit import timeit

import numpy as np

import hydro_bem as hb
from bench import pdstrip as peer
from bench.report import Figure, best_time, best_times
from hydro_bem.geometry.lewis import lewis_contour
from tests.references.measures import impedance_of, omega_of, relative_error
from tests.references.multipoles import lewis_impedance
from tests.references.plain_panels import plain_impedance

# Half-beam over draft and area coefficient: the forms of the reference table.
FORMS = [(1.0, np.pi / 4), (1.25, 0.95), (0.5, 0.7), (2.5, 0.85)]
WAVENUMBER = np.geomspace(0.01, 6, peer.FREQUENCIES)
_CALLS = 100


def _plain(points: np.ndarray) -> np.ndarray:
    lid = points[-1].real * np.array([0.2, 0.5, 0.8])
    return np.array([plain_impedance([points], k, lid, True) for k in WAVENUMBER])


def _exact(form: tuple[float, float], wavenumber: np.ndarray) -> np.ndarray:
    return np.array([lewis_impedance(*form, value) for value in wavenumber])


def _measure_form(form: tuple[float, float], program: str | None) -> dict[str, tuple]:
    """Seconds for each frequency and the greatest error, for each solver."""
    section = hb.Section.lewis(2 * form[0], 1, form[1])
    points = lewis_contour(2 * form[0], 1, form[1], points=25)
    exact, count = _exact(form, WAVENUMBER), WAVENUMBER.size
    found = {}
    omega = omega_of(WAVENUMBER)
    solvers = {
        "default": partial(hb.solve_section, section, omega),
        "direct": partial(hb.solve_section, section, omega, interpolate=False),
    }
    # Runs of about equal length: the best of very short ones would flatter us.
    runs = [partial(timeit, solve, number=_CALLS) for solve in solvers.values()]
    *times, yardstick = best_times(*runs, peer.yardstick, rounds=5)
    for (name, solve), seconds in zip(solvers.items(), times, strict=True):
        found[name] = (
            seconds / _CALLS / count,
            relative_error(impedance_of(solve()), exact),
        )
    found["yardstick"] = yardstick * peer.YARDSTICK_SHARE, 0.0
    seconds = best_time(partial(_plain, points), 2)
    found["plain"] = seconds / count, relative_error(_plain(points), exact)
    if program:
        seconds, wavenumber, impedance = peer.run(program, points, solvers["default"])
        within = wavenumber >= WAVENUMBER[0]
        error = relative_error(impedance[within], _exact(form, wavenumber[within]))
        found["pdstrip"] = seconds[0], error
        found["beside"] = seconds[1], found["default"][1]
    return found


def measure(pdstrip: str | None = None) -> list[Figure]:
    forms = [_measure_form(form, pdstrip) for form in FORMS]
    seconds = {name: np.mean([form[name][0] for form in forms]) for name in forms[0]}
    notes = {
        name: f"{1e6 * seconds[name]:.0f} µs, greatest error "
        f"{100 * max(form[name][1] for form in forms):.2g} %"
        for name in seconds
    }
    notes["yardstick"] = f"{1e6 * seconds['yardstick']:.0f} µs for 3460 values of exp1"
    if not pdstrip:
        notes["yardstick"] += " (no --pdstrip given, so this stands in for it)"

    def ratio(title: str, theirs: str, ours: str, target: float | None) -> Figure:
        note = f"theirs {notes[theirs]}; ours {notes[ours]}"
        return Figure(title, seconds[theirs] / seconds[ours], target, True, note)

    rival, ours, name = (
        ("pdstrip", "beside", "PDSTRIP")
        if pdstrip
        else ("yardstick", "default", "PDSTRIP's yardstick")
    )
    # The yardstick takes as little as four fifths of PDSTRIP's time.
    figures = [
        ratio(f"speed over {name}", rival, ours, 250 if pdstrip else 200),
        ratio("the same with interpolation switched off", rival, "direct", None),
        ratio(
            "speed over plain numpy and scipy, 24 panels a side", "plain", "default", 20
        ),
    ]
    if pdstrip:
        figures.append(ratio("speed over the yardstick", "yardstick", "default", None))
    slowest = max(form[ours][0] for form in forms)
    return [
        *figures,
        Figure("the first, for the slowest form", seconds[rival] / slowest),
    ]
