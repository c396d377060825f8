"""Sway and yaw damping of a submerged body against frequency."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hydro_bem.plots import new_figure
from hydro_bem.plots.polar import with_legend

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hydro_bem.submerged import SubmergedDamping

_LABELS = {"sway": "b₂₂ / ρV√(g/L)", "yaw": "b₆₆ / ρVL²√(g/L)"}
_AT_REST = {
    "zero_speed": ("3-D, at rest", "-"),
    "strip": ("strip, doublets", "--"),
    "panel": ("strip, panels", "-."),
}
_LONGEST_LEGEND = 12
_FEW = 12  # frequencies, which are then marked


def plot_submerged(result: "SubmergedDamping") -> "Figure":
    """Each speed's damping beside the zero-speed and strip forms, dimensionless."""
    title = (
        f"Submerged body, L/D = {result.length / result.diameter:.3g}, "
        f"axis {result.depth / result.length:.3g} L deep"
    )
    figure, axes = new_figure(1, 2, title=title, size=(5.6, 4.4))
    for panel, mode in zip(axes[0], _LABELS, strict=True):
        _draw(panel, result, mode)
        panel.set(title=f"{mode.capitalize()} damping", xlabel="ω√(L/g)")
        panel.set_ylabel(_LABELS[mode])
    return with_legend(figure, columns=5)


def _draw(panel: Any, result: "SubmergedDamping", mode: str) -> None:
    order = np.argsort(result.omega)
    x, scale = result.frequency_parameter[order], result.scales[mode]
    marker = "." if x.size < _FEW else ""
    for name, (label, style) in _AT_REST.items():
        values = getattr(result, f"{mode}_{name}")
        if values is not None:
            y = values[order] / scale
            panel.plot(x, y, "k", linestyle=style, marker=marker, label=label)
    critical: list[tuple[float, float]] = []
    rows = np.flatnonzero(result.speed)
    for row in rows:
        y, froude = getattr(result, mode)[row, order] / scale, abs(result.froude[row])
        label = f"Fn = {froude:.3g}" if rows.size <= _LONGEST_LEGEND else ""
        sound = np.where(result.doubtful[row, order], np.nan, y)
        (line,) = panel.plot(x, sound, marker=marker, label=label)
        panel.plot(x, y, linestyle=":", marker=marker, color=line.get_color())
        if x[0] <= 0.25 / froude <= x[-1] and not marker:
            critical.append((0.25 / froude, float(np.interp(0.25 / froude, x, y))))
    if critical:
        panel.plot(*np.transpose(critical), "ko", mfc="white", ms=4, label="ωU/g = 1/4")
    if result.doubtful.any():
        panel.plot([], [], "k:", label="ωL/2U < 1: out of range")
