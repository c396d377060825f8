import numba
import numpy as np
import pytest

import hydro_bem as hb
from hydro_bem.geometry.longitudinal import longitudinal_normals
from hydro_bem.geometry.parametric import spheroid
from hydro_bem_kernels.contours.offsets import normal_offsets
from tests.seakeeping.hulls import KINDS, make, whole


def fluxes(hull):
    result = np.zeros(hull.x.size)
    for index, normal in enumerate(longitudinal_normals(hull)):
        if section := hull.sections[index]:
            lengths = np.concatenate([abs(np.diff(part)) for part in section.parts])
            result[index] = (1 + section.symmetric) * lengths @ normal
    return result


def test_a_parabolic_hull_has_its_analytic_normal():
    x, depth = np.linspace(-1.5, 1.5, 21), np.linspace(-1, 0, 33)
    sections = [
        hb.Section(0.15 * (1 - (a / 1.5) ** 2) * (1 - depth**2), 0.2 * depth) for a in x
    ]
    normals = longitudinal_normals(hb.Hull(x, sections))
    for index in (4, 7, 15):
        step = np.diff(sections[index].parts[0])
        slope = -0.3 * x[index] / 2.25 * (1 - ((depth[1:] + depth[:-1]) / 2) ** 2)
        wanted = -slope * step.imag / abs(step)
        assert normals[index] == pytest.approx(wanted, abs=0.01 * abs(wanted).max())
        assert normals[index] == pytest.approx(-normals[20 - index], abs=1e-14)


@pytest.mark.parametrize("kind", KINDS)
def test_the_hull_is_closed_and_its_flux_is_that_of_its_volume(kind):
    hull = make(kind)
    flux = fluxes(hull)
    assert hull.weights[0] @ flux == pytest.approx(0, abs=1e-12 * hull.areas.max())
    # Spreading the flat ends moves their flux inwards.
    assert 0.7 < hull.weights[1] @ flux / hull.volume < 1.02


def test_both_descriptions_of_a_symmetric_hull_agree():
    halves, wholes = map(longitudinal_normals, (make("ship"), whole(make("ship"))))
    for half, both in zip(halves, wholes, strict=True):
        assert both == pytest.approx(np.r_[half[::-1], half], abs=1e-9)


def test_a_barge_has_a_surge_mass_that_settles_as_stations_are_added():
    box = hb.Section.rectangle(8, 2)
    masses = [
        hb.coefficients(
            hb.Hull(np.linspace(0, 40, count), [box] * count), 1.0, theory="stf"
        ).added_mass
        for count in (41, 161)
    ]
    coarse, fine = (mass[0, 0, 0, 0] for mass in masses)
    assert coarse == pytest.approx(fine, rel=0.05)
    assert 0.02 < fine / (1025 * 640) < 0.2


def test_a_slender_spheroid_has_a_surge_mass_of_the_size_of_lambs():
    hull = spheroid(8, 1, 3)
    mass = hb.coefficients(hull, np.inf, theory="stf").added_mass[0, 0, 0, 0]
    assert 0.5 < mass / (0.029 * 1025 * hull.volume) < 2


def test_a_change_of_topology_gives_bounded_normals_that_vary_continuously():
    def normals(shift):
        stem = [0, 0.4 + shift], [-1, 0]
        bulb = [0, 0.6, 0.6 + shift, 0], [-3, -2.8, -2, -1.6]
        sections = [
            hb.Section([0, 2, 2], [-3, -3, 0]),
            hb.Section([0, 1, 0.3, 1], [-3, -2.5, -1.2, 0]),
            hb.Section.from_parts([bulb, stem]),
            hb.Section(*bulb),
            None,
        ]
        *wet, dry = longitudinal_normals(hb.Hull([0, 4, 6, 7, 8], sections))
        assert dry is None
        return np.concatenate(wet)

    assert abs(normals(0)).max() < 2
    assert normals(1e-6) == pytest.approx(normals(0), abs=1e-5)


def test_offsets_between_circles_are_the_difference_of_their_radii():
    inner, outer = (
        radius * np.exp(1j * np.linspace(0, 2 * np.pi, count))
        for radius, count in ((1.0, 301), (1.3, 417))
    )
    inner, outer = (inner[:-1], inner[1:]), (outer[:-1], outer[1:])
    offsets = numba.njit(lambda a, b, c, d: normal_offsets(a, b, c, d))
    assert offsets(*inner, *outer) == pytest.approx(0.3, abs=2e-4)
    assert offsets(*outer, *inner) == pytest.approx(-0.3, abs=2e-4)


def plain_offsets(start, end, other_start, other_end):
    step, other = (end - start)[:, None], other_end - other_start
    backward, tangent = step.conj() / abs(step), other / abs(other)
    reach = (start + end)[:, None] / 2 - other_start
    gap = (reach * tangent.conj()).real.clip(0, abs(other)) * tangent - reach
    nearest = (abs(gap) * (2 - (tangent * backward).real)).argmin(axis=1)
    return -(gap * backward).imag[np.arange(start.size), nearest]


def own_segments(section):
    first = section.segments[0].size // 2 * section.symmetric
    return [ends[first:] for ends in section.segments]


@pytest.mark.parametrize("seed", range(8))
def test_any_mixture_of_stations_against_plain_numpy(seed):
    random = np.random.default_rng(seed)
    lewis = [
        hb.Section.lewis(*random.uniform([1.5, 0.9, 0.7], [2, 1, 0.9])) for _ in "ab"
    ]
    twin = hb.Section([0.5, 0.6, 0.9, 1], [0, -0.7, -0.8, 0])
    lopsided = hb.Section.whole([-0.7, -0.5, 0.2, 0.9], [0, -0.8, -0.9, 0])
    kinds = [*lewis, twin, None, lopsided][: 4 + seed % 2]
    sections = [lewis[0], *(kinds[one] for one in random.integers(len(kinds), size=9))]
    hull = hb.Hull(np.cumsum(random.uniform(0.3, 2, 10)), sections)
    for station, found in enumerate(longitudinal_normals(hull)):
        own = hull.sections[station]
        assert (found is None) == (own is None)
        growth, span = 0.0, 0.0
        for other in {max(station - 1, 0), min(station + 1, hull.x.size - 1)}:
            if own and (section := hull.sections[other]):
                contour = own_segments(section) if own.symmetric else section.segments
                growth += (other - station) * plain_offsets(
                    *own_segments(own), *contour
                )
                span += abs(hull.x[other] - hull.x[station])
        if own:
            # The flux adds a constant.
            assert np.ptp(found + np.clip(growth / (span or 1), -1, 1)) < 1e-9
