"""A decay record with its fit, and a predicted extinction curve."""

from typing import TYPE_CHECKING, Any

import numpy as np

from hydro_bem.plots import literal, new_figure

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from hydro_bem.decay import DecayAnalysis, DecayPrediction, RollDecay

_MOST_POINTS = 20_000
_CURVE_POINTS_PER_CYCLE = 40


def plot_decay(
    result: "DecayAnalysis",
    *,
    prediction: "DecayPrediction | None" = None,
    title: str = "",
    unit: str = "m",
) -> "Figure":
    """The record and its fit, what is left over, and the peaks on a log scale."""
    figure, axes = new_figure(3, 1, title=title, size=(8.5, 2.4), sharex=True)
    record, left, peaks = axes[:, 0]
    suffix = f", {literal(unit)}" if unit else ""
    stride = 1 + result.time.size // _MOST_POINTS
    time, values = result.time[::stride], result.displacement[::stride]
    inside = (result.start <= time) & (time <= result.end)
    cycles = (result.end - result.start) / result.period
    count = min(int(_CURVE_POINTS_PER_CYCLE * cycles), 5 * _MOST_POINTS)
    curve = np.linspace(result.start, result.end, count)

    record.plot(time, values, ".", color="0.55", ms=2, label="record")
    record.plot(curve, result.fitted(curve), linewidth=1, label=_label("fit", result))
    residual = values[inside] - result.fitted(time[inside])
    left.plot(time[inside], residual, ".", color="0.55", ms=2)
    _draw_peaks(peaks, result)
    if prediction is not None:
        envelope = np.exp(-prediction.decay_rate * (curve - result.start))
        label = _label("predicted", prediction)
        peaks.plot(curve, result.amplitude * envelope, "C3--", label=label)
    record.set_ylabel(f"Displacement{suffix}")
    left.set_ylabel(f"Record − fit{suffix}")
    peaks.set(xlabel="Time, s", ylabel=f"Amplitude{suffix}")
    record.legend(loc="upper right")
    peaks.legend(loc="upper right")
    return figure


def plot_prediction(result: "DecayPrediction", *, title: str = "") -> "Figure":
    """The extinction curve after a release from rest."""
    figure, axes = new_figure(title=title, size=(8.5, 3.6))
    panel = axes[0, 0]
    panel.plot(result.time, result.displacement, label=_label("predicted", result))
    panel.set(xlabel="Time, s", ylabel="Heave, m")
    panel.legend(loc="upper right")
    return figure


def plot_roll_decay(result: "RollDecay", *, title: str = "") -> "Figure":
    """The record, its amplitudes with their fit, and the damping at each amplitude."""
    figure, axes = new_figure(3, 1, title=title, size=(8.5, 2.4))
    record, peaks, damping = axes[:, 0]
    stride = 1 + result.time.size // _MOST_POINTS
    record.plot(result.time[::stride], np.degrees(result.roll[::stride]), linewidth=0.8)
    record.set(ylabel="Roll, °")
    peaks.sharex(record)
    time, amplitude = result.cycle_time, result.amplitude
    peaks.plot(time, np.degrees(amplitude), "ko", ms=3, label="cycles")
    peaks.plot(time, np.degrees(result.fitted), label="fit")
    peaks.set(xlabel="Time, s", ylabel="Amplitude, °", ylim=(0, None))
    peaks.legend(loc="upper right")
    lost = np.log(amplitude[:-2] / amplitude[2:]) / (time[2:] - time[:-2])
    damping.plot(np.degrees(amplitude[1:-1]), lost / result.omega, "ko", ms=3)
    ends = np.array([0, amplitude[0]])
    damping.plot(np.degrees(ends), result.fraction(ends))
    damping.set(xlabel="Amplitude, °", ylabel="Fraction of critical", ylim=(0, None))
    return figure


def _label(name: str, result: "DecayAnalysis | DecayPrediction") -> str:
    return f"{name}: T = {result.period:.4g} s, 2δ = {result.two_delta:.3g}"


def _draw_peaks(panel: Any, result: "DecayAnalysis") -> None:
    """The amplitude of each half cycle: on a straight line if the decay is linear."""
    inside = (result.start <= result.time) & (result.time <= result.end)
    time = result.time[inside]
    swing = result.displacement[inside] - result.level(time)
    angle = result.omega * (time - result.start) + result.phase
    _, half = np.unique(np.round(angle / np.pi), return_inverse=True)
    # The greatest sample would be raised by noise; a fit to the half cycle is not.
    shape = result.fitted(time) - result.level(time)
    weight = np.bincount(half, np.cos(angle) ** 2)
    middle = np.bincount(half, time * np.cos(angle) ** 2) / weight
    floor = max(result.noise / 2, 1e-4 * result.amplitude)
    shown = (result.envelope(middle) > floor) & (weight > weight.max() / 4)
    ratio = np.bincount(half, swing * shape)[shown] / np.bincount(half, shape**2)[shown]
    envelope = result.envelope(middle[shown])
    panel.semilogy(middle[shown], ratio * envelope, "ko", ms=3, label="half cycles")
    panel.plot(middle[shown], envelope, linewidth=1, label="fit")
    panel.set_ylim(auto=False)
