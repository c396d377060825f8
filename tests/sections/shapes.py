"""Sections of every kind that the solver promises to take, about one metre deep."""

import numpy as np

from hydro_bem import Section

_DEPTH = np.linspace(-1, 0, 41)
_ARC = np.exp(1j * np.linspace(-np.pi, 0, 65))
_HEELED = np.array([-0.8 + 1j, -0.8 - 0.8j, 0.8 - 0.8j, 0.8 + 1j]) * np.exp(0.3j)
_WING = np.linspace(0, 1, 80)

SINGLE = {
    "circle": Section.circle(1),
    "box": Section.rectangle(2, 1),
    "raft": Section.rectangle(8, 0.2),
    "chine": Section([0, 0.9, 1.2], [-1, -0.5, 0]),
    "plate": Section.plate(1),
    "thin": Section(0.01 * (1 - _DEPTH**2), _DEPTH),
    "wing": Section(4 * _WING, -((1 - _WING) ** 3)),
    "fin keel": Section([0, 0, 1, 1], [-1, -0.5, -0.5, 0]),
    "bulb": Section([0, 0.3, 0.35, 0.1, 0.1], [-1, -0.9, -0.6, -0.35, 0]),
    "stem and bulb": Section.from_parts(
        [([0, 0.25, 0.1, 0], [-1, -0.8, -0.5, -0.45]), ([0, 0.1], [-0.2, 0])]
    ),
    "submerged": Section.circle(0.4, 0.7),
    "pontoons": Section([1, 2, 2, 1, 1], [-1, -1, -0.5, -0.5, -1]),
    "heeled": Section.whole(_HEELED.real, _HEELED.imag),
}
TWIN = Section(2 + _ARC.real, _ARC.imag)
ALL = {**SINGLE, "twin": TWIN}
