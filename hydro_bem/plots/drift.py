"""Mean forces and wave drift damping against frequency, a curve for each heading."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hydro_bem.drift.labels import Entry, doubts, entries, subject
from hydro_bem.drift.result import DriftDamping, TableDamping
from hydro_bem.plots import new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_HEADINGS = 13


def plot_drift(
    result: DriftDamping | TableDamping, *, dimensionless: bool = False
) -> "Figure":
    """A row for each force: its mean at rest, then its damping by each velocity.

    Waves that are flagged are dotted. Of many headings, an even choice is drawn.
    """
    from matplotlib import colormaps

    title = f"{subject(result)}: drift and its damping, per wave amplitude squared"
    rows = entries(result, dimensionless)
    figure, axes = new_figure(
        3, len(rows[0]), title=title, size=(3.3, 2.5), sharex=True
    )
    count = result.heading.size
    shown = range(0, count, 1 + (count - 1) // _MOST_HEADINGS)
    colours = colormaps["viridis"](np.linspace(0, 0.85, len(shown)))
    flagged = doubts(result) != ""
    for panels, row in zip(axes, rows, strict=True):
        for panel, entry in zip(panels, row, strict=True):
            for index, colour in zip(shown, colours, strict=True):
                _curve(panel, result, entry, index, flagged[index], colour)
            panel.set_ylabel(
                f"{entry.name}, {entry.unit}" if entry.unit else entry.name
            )
            panel.ticklabel_format(axis="y", scilimits=(-3, 4))
    for panel in axes[-1]:
        panel.set_xlabel("ω, rad/s")
    if flagged[shown].any():
        axes[0, 0].plot([], [], ":", color="grey", label="out of range")
    handles, labels = axes[0, 0].get_legend_handles_labels()
    figure.legend(handles, labels, title="Heading", loc="outside right center")
    return figure


def _curve(
    panel: Any,
    result: DriftDamping | TableDamping,
    entry: Entry,
    index: int,
    flagged: np.ndarray,
    colour: np.ndarray,
) -> None:
    order = np.argsort(result.omega)
    omega, values, flagged = (
        result.omega[order],
        entry.values[index, order],
        flagged[order],
    )
    if flagged.any():
        panel.plot(omega, values, ":o", color=colour, markersize=3, fillstyle="none")
    trusted = np.ma.masked_where(flagged, values)
    label = f"{result.heading[index]:g}°"
    panel.plot(omega, trusted, "-o", color=colour, markersize=3, label=label)
