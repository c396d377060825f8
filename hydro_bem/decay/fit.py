"""Least-squares fit of a damped oscillation to unevenly spaced samples."""

from dataclasses import dataclass

import numpy as np
from scipy.fft import irfft, next_fast_len, rfft
from scipy.optimize import least_squares

_TRIAL_DAMPING = (0.0, 0.003, 0.01, 0.03, 0.1, 0.3, 0.8, 2.0)  # n/ω
_TRIAL_SAMPLES = 10_000
_SIGNIFICANT = 5.0  # standard errors


@dataclass(frozen=True)
class Fit:
    """z = exp(−nt)(a cos ωt + b sin ωt) + offset + drift·t, with t from zero.

    `parameters` holds n, ω, a, b, the offset and, if there is one, the drift.
    """

    time: np.ndarray
    values: np.ndarray
    parameters: np.ndarray

    @property
    def rate(self) -> float:
        return float(self.parameters[0])

    @property
    def omega(self) -> float:
        return float(self.parameters[1])

    @property
    def amplitude(self) -> complex:
        """a − ib, whose product with exp(iωt − nt) has the swing as its real part."""
        return complex(self.parameters[2], -self.parameters[3])

    @property
    def offset(self) -> float:
        return float(self.parameters[4])

    @property
    def drift(self) -> float:
        return float(self.parameters[5:].sum())

    @property
    def cycles(self) -> float:
        return self.omega * float(self.time[-1]) / (2 * np.pi)

    @property
    def swing(self) -> np.ndarray:
        """The complex oscillation at each sample."""
        return self.amplitude * _wave(self.time, self.rate, self.omega)

    @property
    def residual(self) -> np.ndarray:
        return self.values - _model(self.parameters, self.time)

    @property
    def jacobian(self) -> np.ndarray:
        return _jacobian(self.parameters, self.time)

    @property
    def covariance(self) -> np.ndarray:
        return regress(self.jacobian, self.residual)[1]


def fit_oscillation(time: np.ndarray, values: np.ndarray) -> Fit:
    """The best fit, with a drifting level only where the record demands it."""
    time = time - time[0]
    fit = _refine(time, values, _first_guess(time, values))
    if fit.cycles > 1:
        drifting = _refine(time, values, np.append(fit.parameters, 0.0))
        if drifting.drift**2 > _SIGNIFICANT**2 * drifting.covariance[5, 5]:
            return drifting
    return fit


def regress(columns: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Linear least squares: coefficients, and their covariance."""
    norms = np.maximum(np.linalg.norm(columns, axis=0), 1e-100)
    left, singular, right = np.linalg.svd(columns / norms, full_matrices=False)
    inverse = right.T / np.maximum(singular, 1e-14) / norms[:, None]
    projection = left.T @ values
    rest = values - left @ projection
    variance = noise_variance(rest) * rest.size / (rest.size - norms.size)
    return inverse @ projection, variance * inverse @ inverse.T


def noise_variance(residual: np.ndarray) -> float:
    """The variance of the white noise that would disturb a fit as much.

    Filtered noise is alike in neighbouring samples, so that they count for less: the
    autocovariance is summed as far as its first zero.
    """
    size = next_fast_len(2 * residual.size, real=True)
    spectrum = np.abs(rfft(residual, size)) ** 2
    lagged = irfft(spectrum, size)[: residual.size] / residual.size
    stop = int(np.argmax(lagged <= 0))
    return float(lagged[0] + 2 * lagged[1:stop].sum())


def _wave(time: np.ndarray, rate: float, omega: float) -> np.ndarray:
    # A wild trial step must not overflow.
    return np.exp(np.minimum(-rate * time, 50) + 1j * omega * time)


def _basis(time: np.ndarray, rate: float, omega: float, count: int) -> np.ndarray:
    """The first `count` of the terms that enter linearly."""
    wave = _wave(time, rate, omega)
    return np.column_stack([wave.real, wave.imag, np.ones_like(time), time][:count])


def _model(parameters: np.ndarray, time: np.ndarray) -> np.ndarray:
    rate, omega, *linear = parameters
    return _basis(time, rate, omega, len(linear)) @ linear


def _jacobian(parameters: np.ndarray, time: np.ndarray) -> np.ndarray:
    rate, omega, a, b = parameters[:4]
    basis = _basis(time, rate, omega, parameters.size - 2)
    cosine, sine = basis[:, 0], basis[:, 1]
    slopes = [-time * (a * cosine + b * sine), time * (b * cosine - a * sine)]
    return np.column_stack([*slopes, basis])


def _refine(time: np.ndarray, values: np.ndarray, guess: np.ndarray) -> Fit:
    parameters = least_squares(
        lambda trial: _model(trial, time) - values,
        guess,
        lambda trial: _jacobian(trial, time),
        method="lm",
        x_scale="jac",
        xtol=1e-12,
        ftol=1e-12,
        max_nfev=60,
    ).x
    if parameters[1] < 0:
        parameters[[1, 3]] *= -1
    return Fit(time, values, parameters)


def _first_guess(time: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The best of a few dampings at and around a few peaks of the spectrum."""
    peaks = _spectral_peaks(time, values)
    # Heavy damping and gaps in the record blur the peaks.
    frequencies = [*peaks, *np.median(peaks) * np.array([0.6, 1.5, 2.2])]
    stride = 1 + time.size // _TRIAL_SAMPLES
    time, values = time[::stride], values[::stride]
    trials = []
    for omega in frequencies:
        for ratio in _TRIAL_DAMPING:
            basis = _basis(time, ratio * omega, omega, 3)
            linear = np.linalg.lstsq(basis, values)[0]
            misfit = np.linalg.norm(basis @ linear - values)
            trials.append((misfit, ratio * omega, omega, *linear))
    return np.array(min(trials)[1:])


def _spectral_peaks(time: np.ndarray, values: np.ndarray) -> list[float]:
    """The strongest frequency in the record, and in ever shorter beginnings of it."""
    peaks: list[float] = []
    count = time.size
    while not peaks or (count >= 16 and time[count - 1] > 0):
        even, step = np.linspace(0, time[count - 1], count, retstep=True)
        part = np.interp(even, time[:count], values[:count])
        size = next_fast_len(4 * count, real=True)
        strength = np.abs(rfft(part - part.mean(), size))
        peaks.append(float(2 * np.pi * (1 + strength[1:].argmax()) / (size * step)))
        count //= 4
    return peaks
