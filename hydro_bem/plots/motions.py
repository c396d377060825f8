"""Motions against frequency, and round the compass."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hydro_bem.constants import MODES
from hydro_bem.errors import HydroBemError
from hydro_bem.plots import new_figure
from hydro_bem.seakeeping import Response, SeaState
from hydro_bem.seakeeping.result import IN_DEGREES
from hydro_bem.seakeeping.waves import from_ahead

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Past these counts the curves cannot be told apart, so some are picked evenly.
_MOST_SPEEDS, _MOST_HEADINGS = 3, 7
_UNITS = ("m",) * 3 + ("deg",) * 3
_FLAG = "encounter frequency near or below zero"
_COMPASS = {0: "0° following", 90: "90°", 180: "180° head", 270: "270°"}


def plot_raos(result: Response) -> "Figure":
    """Amplitudes, added resistance and encounter frequency: two rows for each speed.

    Curves are dotted where the encounter frequency is near or below zero.
    """
    speeds, order = _picked(result.speed, _MOST_SPEEDS), np.argsort(result.omega)
    title = f"{result.hull.name}: motions in regular waves, {result.theory} theory"
    figure, axes = new_figure(
        2 * len(speeds), 4, title=title, size=(3.4, 2.4), sharex=True
    )
    ahead = from_ahead(result.heading)[:, None]
    amplitudes = np.moveaxis(_amplitudes(result.rao), -1, 0)
    curves = [
        (f"{MODES[mode]} ({_UNITS[mode]}/m)", amplitudes[mode])
        for mode in (0, 2, 4, 1, 3, 5)
    ]
    resistance = np.where(ahead, result.added_resistance, np.nan)
    curves.insert(3, ("added resistance (N/m²)", resistance))
    curves.append(("encounter frequency (rad/s)", result.encounter_omega))
    for speed, panels in zip(speeds, axes.reshape(-1, 8), strict=True):
        shown = np.ix_(_picked(result.heading, _MOST_HEADINGS), order)
        flagged, headings = result.low_encounter[speed][shown], result.heading[shown[0]]
        for panel, (label, values) in zip(panels, curves, strict=True):
            _curves(panel, result.omega[order], values[speed][shown], flagged, headings)
            panel.set_ylabel(label)
        panels[0].set_title(_speed_label(result, speed), loc="left", weight="bold")
    for panel in axes[-1]:
        panel.set_xlabel("wave frequency (rad/s)")
    if result.low_encounter.any():
        axes[0, 0].plot([], [], "k:", lw=1, label=_FLAG)
    return _with_legend(figure)


def plot_polar(result: Response, sea: SeaState | None = None) -> "Figure":
    """Motions by the direction from which the waves come, with the bow upwards.

    With a `sea`, curves of significant amplitude, one for each speed. Without, maps of
    the RAOs of heave, roll and pitch, with the wave frequency as the radius.
    """
    degrees, order = np.unique(result.heading % 360, return_index=True)
    if degrees.size < 3 or np.unique(result.omega).size < 2:
        raise HydroBemError(
            "a polar diagram needs three headings or more, and several frequencies; "
            "give headings such as 0:180:15"
        )
    # The headings are drawn from one side of their widest gap round to the other.
    gaps = np.diff(degrees, append=degrees[0] + 360)
    first = (degrees.size - gaps[::-1].argmax()) % degrees.size
    places = np.arange(
        first, first + degrees.size + (gaps.max() < 1.5 * np.median(gaps))
    )
    angle = np.radians(degrees[places % degrees.size] + 360 * (places // degrees.size))
    order = order[places % degrees.size]
    figure = (
        _sea_polar(result, sea, angle, order)
        if sea
        else _rao_polar(result, angle, order)
    )
    for panel in figure.axes:
        if panel.name == "polar":
            _orient(panel, degrees[-1] <= 180)
    return figure


def _sea_polar(
    result: Response, sea: SeaState, angle: np.ndarray, order: np.ndarray
) -> "Figure":
    title = (
        f"{result.hull.name}: significant amplitudes for Hs {sea.height:g} m, "
        f"Tp {sea.period:g} s, γ {sea.gamma:g}"
    )
    figure, axes = _polar_figure(2, title)
    values = _amplitudes(result.significant(sea))[:, order]
    doubtful = result.low_encounter[:, order].sum(axis=2) > 0
    for mode, panel in enumerate(axes.flat):
        for speed in _picked(result.speed, 10):
            radius, flagged = values[speed, :, mode], doubtful[speed]
            panel.plot(angle, radius, label=_speed_label(result, speed))
            panel.plot(angle[flagged], radius[flagged], "kx", ms=4)
        panel.set_title(f"{MODES[mode]} ({_UNITS[mode]})", weight="bold")
        # Nothing restores surge, sway and yaw, so flagged values would dwarf the rest.
        top, trusted = values[..., mode].max(), (values[..., mode] * ~doubtful).max()
        if trusted and mode in (0, 1, 5):
            top = min(top, 2 * trusted)
        panel.set_ylim(0, 1.05 * top or 1)
    if doubtful.any():
        axes[0, 0].plot([], [], "kx", ms=4, label=f"some waves at an {_FLAG}")
    return _with_legend(figure)


def _rao_polar(result: Response, angle: np.ndarray, order: np.ndarray) -> "Figure":
    from matplotlib.ticker import MaxNLocator

    speeds = _picked(result.speed, _MOST_SPEEDS)
    title = f"{result.hull.name}: RAOs; the radius is the wave frequency in rad/s"
    if result.low_encounter.any():
        title += f"\nblank: {_FLAG}"
    figure, axes = _polar_figure(len(speeds), title)
    omega, rising = np.unique(result.omega, return_index=True)
    shown = np.ix_(speeds, order, rising)
    for mode, column in zip((2, 3, 4), axes.T, strict=True):
        values = _amplitudes(result.rao)[..., mode][shown]
        values = np.ma.masked_array(values, result.low_encounter[shown])
        # A few points on an undamped resonance must not wash out all the others.
        top = np.percentile(values.filled(0), 99.5) or 1.0
        levels = MaxNLocator(12).tick_values(0, top)
        for speed, panel, layer in zip(speeds, column, values, strict=True):
            shades = panel.contourf(angle, omega, layer.T, levels, extend="max")
            panel.set_title(f"{MODES[mode]}, {_speed_label(result, speed)}", size=10)
            panel.set_ylim(0, omega[-1])
            label = f"{_UNITS[mode]}/m"
            figure.colorbar(shades, ax=panel, label=label, shrink=0.8, format="%.3g")
    return figure


def _polar_figure(rows: int, title: str) -> tuple["Figure", Any]:
    settings = {"projection": "polar"}
    return new_figure(rows, 3, title=title, size=(4.0, 3.9), subplot_kw=settings)


def _orient(panel: Any, half: bool) -> None:
    """Head seas come from the top, and waves that travel to port from the right."""
    panel.set_theta_zero_location("S")
    ticks = range(0, 181 if half else 360, 30)
    panel.set_thetagrids(ticks, [_COMPASS.get(tick, f"{tick}°") for tick in ticks])
    panel.set_thetalim(0, np.pi if half else 2 * np.pi)
    panel.set_yticks(panel.get_yticks()[1:-1:2])
    panel.tick_params(labelsize=8)


def _curves(
    panel: Any,
    omega: np.ndarray,
    values: np.ndarray,
    flagged: np.ndarray,
    headings: np.ndarray,
) -> None:
    """A curve for each heading, on a scale that the flagged points do not set."""
    trusted, marker = np.where(flagged, np.nan, values), "o" * (omega.size < 8)
    for index, heading in enumerate(headings.flat):
        look = {"color": f"C{index}", "marker": marker, "ms": 3}
        panel.plot(omega, trusted[index], label=f"heading {heading:g}°", **look)
    if not flagged.all():
        panel.set_ylim(panel.get_ylim() if np.any(values) else (-0.05, 1))
    for index in np.flatnonzero(flagged.any(axis=1)).tolist():
        panel.plot(
            omega, values[index], ":", color=f"C{index}", lw=1, marker=marker, ms=1
        )
    panel.ticklabel_format(axis="y", scilimits=(-3, 4), useOffset=False)


def _amplitudes(motions: np.ndarray) -> np.ndarray:
    """In metres and degrees."""
    return np.abs(motions) * IN_DEGREES


def _picked(values: np.ndarray, most: int) -> np.ndarray:
    """The indices of up to `most` values, evenly spread and in rising order."""
    places = np.linspace(0, values.size - 1, min(values.size, most))
    return np.argsort(values)[places.round().astype(int)]


def _speed_label(result: Response, index: int) -> str:
    return f"{result.speed[index]:.4g} m/s, Fn {result.froude[index]:.3g}"


def _with_legend(figure: "Figure") -> "Figure":
    entries = figure.axes[0].get_legend_handles_labels()
    figure.legend(*entries, loc="outside lower center", ncols=4, frameon=False)
    return figure
