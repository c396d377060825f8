"""The S175 against VERES, a strip code, and a tanker against WAMIT, a panel code."""

import numpy as np
import pytest

import hydro_bem as hb
from tests.seakeeping.hulls import difference


@pytest.fixture(scope="module")
def s175(shared_data):
    """Ours and theirs in head and bow seas, at 0.25 to 1.2 rad/s and 0 to 20 knots."""
    hull = hb.load_hull(shared_data / "s175/s175.mgf", draft=9.5)
    veres = hb.read_database(shared_data / "s175/s175.re1")
    mass = hb.MassProperties(veres.mass_matrix[0, 0], veres.center, (8.331, 42, 42))
    waves = (veres.omega > 0.25) & (veres.omega < 1.2)
    ahead = (veres.heading >= 180) & (veres.heading < 270)
    cases = np.ix_(veres.speed >= 0, ahead, waves)
    ours = hb.response(
        hull,
        veres.omega[waves],
        veres.heading[ahead],
        veres.speed,
        mass,
        "stf",
        origin=veres.origin,
        roll_damping=0.05,
    )
    assert ours.rao.shape == (5, 9, 27, 6)
    return ours, veres, cases


def test_s175_heave_and_pitch_are_within_10_percent_of_veres(s175):
    ours, veres, cases = s175
    assert difference(ours.rao[..., 2::2], veres.rao[cases][..., 2::2], 2).max() < 0.1


def test_s175_wave_forces_are_within_10_percent_of_veres(s175):
    ours, veres, cases = s175
    found, wanted = ours.excitation[:, 1:], veres.excitation[cases][:, 1:]
    assert difference(found, wanted, 2)[..., 1:].max() < 0.1
    # VERES has no diffraction in surge.
    assert difference(ours.froude_krylov[:, 1:, :, 0], wanted[..., 0], 2).max() < 0.15


def test_s175_lateral_motions_are_those_of_the_matrices_and_forces_of_veres(s175):
    """Its own roll RAOs do not solve them, and hold a viscous damping besides."""
    ours, veres, cases = s175
    w = ours.encounter_omega[..., None, None]
    system = veres.stiffness - w**2 * (veres.mass_matrix + veres.added_mass[cases])
    system = system + 1j * w * (veres.damping[cases] + ours.extra_damping)
    wanted = np.linalg.solve(system, veres.excitation[cases][..., None])[..., 0]
    assert difference(ours.rao[:, 1:, :, 1::2], wanted[:, 1:, :, 1::2], 2).max() < 0.1
    assert (
        difference(ours.rao[:, 1:, :, 1], veres.rao[cases][:, 1:, :, 1], 2).max() < 0.05
    )


def test_the_tanker_at_rest_moves_as_in_wamit(shared_data):
    hull = hb.load_hull(shared_data / "tanker/tanker.gdf")
    wamit = hb.read_database(shared_data / "tanker/tanker.1", g=9.80665)
    waves = (wamit.omega > 0.2) & (wamit.omega < 1.0)
    oblique = np.isin(wamit.heading, (30, 60, 120, 150))
    ours = hb.response(
        hull,
        wamit.omega[waves],
        wamit.heading[oblique],
        mass=hb.MassProperties(94620210, (3.93, 0, 2.5), (16.835, 63.79, 66.30)),
        origin=(0, 0, 0),
        extra_damping=[4.1e5, 0, 0, 1.56e9, 0, 0],
        g=9.80665,
    )
    cases = np.ix_([0], oblique, waves)
    assert np.diag(ours.stiffness) == pytest.approx(np.diag(wamit.stiffness), rel=0.02)
    # A hull of L/B = 5.6 is hardly slender, which shows most in the forces.
    assert difference(ours.rao, wamit.rao[cases], (0, 1, 2)).max() < 0.15
    assert difference(ours.excitation, wamit.excitation[cases], (0, 1, 2)).max() < 0.3
