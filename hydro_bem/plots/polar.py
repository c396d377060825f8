"""Diagrams round the compass, with the bow upwards."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hydro_bem.plots import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_COMPASS = {0: "0° following", 90: "90°", 180: "180° head", 270: "270°"}


def around(heading: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Angles and indices, from one side of the widest gap round to the other."""
    degrees, order = np.unique(heading % 360, return_index=True)
    gaps = np.diff(degrees, append=degrees[0] + 360)
    first = (degrees.size - gaps[::-1].argmax()) % degrees.size
    closed = gaps.max() < 1.5 * np.median(gaps)
    turns, places = np.divmod(first + np.arange(degrees.size + closed), degrees.size)
    return np.radians(degrees[places] + 360 * turns), order[places]


def polar_figure(rows: int, columns: int, title: str) -> tuple["Figure", Any]:
    """A figure and its array of polar axes."""
    settings = {"projection": "polar"}
    return new_figure(rows, columns, title=title, size=(4.0, 3.9), subplot_kw=settings)


def oriented(figure: "Figure", heading: np.ndarray) -> "Figure":
    """Head seas come from the top, and waves that travel to port from the right."""
    half = (heading % 360).max() <= 180
    ticks = range(0, 181 if half else 360, 30)
    panels: list[Any] = [panel for panel in figure.axes if panel.name == "polar"]
    for panel in panels:
        panel.set_theta_zero_location("S")
        panel.set_thetagrids(ticks, [_COMPASS.get(tick, f"{tick}°") for tick in ticks])
        panel.set_thetalim(0, np.pi if half else 2 * np.pi)
        panel.set_yticks(panel.get_yticks()[1:-1:2])
        panel.tick_params(labelsize=8)
    return figure


def picked(values: np.ndarray, most: int) -> np.ndarray:
    """The indices of up to `most` values, evenly spread and in rising order."""
    places = np.linspace(0, values.size - 1, min(values.size, most))
    return np.argsort(values)[places.round().astype(int)]


def with_legend(figure: "Figure", columns: int = 4) -> "Figure":
    """The first panel's legend, below them all."""
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=columns, frameon=False)
    return figure
