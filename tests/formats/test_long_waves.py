"""Signs and phases of every mode in every format, in that format's own headings.

In very long waves a ship follows the water, and the forces on it are those of statics.
"""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr

import hydro_bem as hb
from tests.formats import parsers

OMEGA = 0.005
K = OMEGA**2 / 9.81

# Surge, heave and pitch at 0°; sway and roll at 90°; yaw at 45°. Yaw follows the mean
# shear of the sideways motion, so it is real and of the order of k.
WAMIT = np.array([-1j, -1j, 1, -1j * K, 1j * K, -K / 2])
LIMITS = {
    "wamit": WAMIT,
    "veres": WAMIT,
    "json": WAMIT,
    "csv": WAMIT,
    "netcdf": WAMIT.conj(),
    "mss": np.array([-1j, -1j, -1, 1j * K, -1j * K, -K / 2]),
}
HEADING_OF_MODE = [0, 90, 0, 90, 0, 45]


@pytest.fixture(scope="module")
def result():
    x = np.linspace(-50, 50, 21)
    sections = [hb.Section.lewis(b, 3, 0.85) if b else None for b in 10 - x**2 / 250]
    hull = hb.Hull(x, sections)
    # The gyradius of the displaced water, without which yaw would lag its shear.
    mass = hb.MassProperties.for_hull(hull, gyradii=(3, 500**0.5, 500**0.5))
    return hb.response(hull, [OMEGA], np.arange(0, 360, 5), mass=mass)


def netcdf(result, folder):
    dataset = xr.load_dataset(hb.save(result, folder / "a.nc")[0]).isel(omega=0)
    pairs = (dataset.rao.values, dataset.excitation_force.values)
    return np.degrees(dataset.wave_direction.values), *(
        re + 1j * im for re, im in pairs
    )


def wamit(result, folder):
    pyhams = pytest.importorskip("pyhams.pyhams")
    values = []
    for suffix in (".4", ".3"):
        (path,) = hb.save(result, folder / f"a{suffix}")
        modulus, phase, real, imag, _, heading = pyhams.read_wamit3(path, TFlag=1)
        values.append((real + 1j * imag)[..., 0])
        polar = modulus * np.exp(1j * np.radians(phase))
        parsers.assert_close(polar[..., 0], values[-1])
    return heading, values[0], values[1] * 1025 * 9.81


def veres(result, folder):
    paths = (hb.save(result, folder / name)[0] for name in ("a.re1", "a.re8"))
    motion, force = map(parsers.veres, paths)
    return motion.heading, motion.values[0, :, 0], force.values[0, :, 0]


def mss(result, folder):
    vessel = parsers.vessel(hb.save(result, folder / "a.mat")[0])
    pair = (
        parsers.transfer(one)[0, :, 0] for one in (vessel.motionRAO, vessel.forceRAO)
    )
    return np.degrees(vessel.headings[0]), *pair


def from_json(result, folder):
    content = json.loads(hb.save(result, folder / "a.json")[0].read_text())
    pair = (content[name] for name in ("rao", "excitation"))
    values = (
        np.add(one["real"], np.multiply(1j, one["imag"]))[0, :, 0] for one in pair
    )
    return np.array(content["heading"]), *values


def from_csv(result, folder):
    rows = pd.read_csv(hb.save(result, folder / "a.csv")[0])
    pair = (rows[f"{n}_real"] + 1j * rows[f"{n}_imag"] for n in ("rao", "excitation"))
    return rows.heading.values[::6], *(one.values.reshape(-1, 6) for one in pair)


READERS = {
    "netcdf": netcdf,
    "wamit": wamit,
    "veres": veres,
    "mss": mss,
    "json": from_json,
    "csv": from_csv,
}


def by_mode(heading, values):
    """Each mode at its own heading; MSS has 40° for 45°, which sin 2β puts right."""
    index = [np.abs(heading - wanted - 1e-3).argmin() for wanted in HEADING_OF_MODE]
    picked = values[index, range(6)]
    picked[5] /= np.sin(2 * np.radians(heading[index[5]]))
    return picked


def static_impedance(result):
    """Force over motion of each mode at its heading: real, so alike in all formats."""
    angle = np.radians(HEADING_OF_MODE)
    cos, sin = np.cos(angle), np.sin(angle)
    water = WAMIT[:, None] * [cos, sin, np.ones(6), sin, cos, 2 * sin * cos]
    inertia = result.mass_matrix + result.added_mass[0, 0, 0]
    return (np.diag((result.stiffness - OMEGA**2 * inertia) @ water) / WAMIT).real


@pytest.mark.parametrize("name", READERS)
def test_the_ship_follows_the_water_and_feels_static_forces(tmp_path, result, name):
    heading, motion, force = READERS[name](result, tmp_path)
    np.testing.assert_allclose(by_mode(heading, motion) / LIMITS[name], 1, atol=0.03)
    expected = static_impedance(result) * LIMITS[name]
    np.testing.assert_allclose(by_mode(heading, force) / expected, 1, atol=0.03)
