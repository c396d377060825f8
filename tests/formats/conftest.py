"""A ship with nothing at zero: its ends differ, and its axes start behind the stern."""

import numpy as np
import pytest

import hydro_bem as hb
from hydro_bem.errors import collected_warnings

OMEGA = [0.9, 0.4, 0.65, 1.4]
ORIGIN = (52.0, 1.5, -2.0)


def respond(*arguments, **options):
    """By strips unless told otherwise: a file does not care, and they are quick."""
    if len(arguments) < 6:
        options.setdefault("theory", "stf")
    with collected_warnings():
        return hb.response(*arguments, **options)


@pytest.fixture(scope="session")
def hull():
    beams = [9, 14, 16, 16, 15, 11, 5]
    sections = [hb.Section.lewis(beam, 6, 0.85) for beam in beams]
    return hb.Hull(np.linspace(10, 110, 8), [*sections, None], name="Ægir 海")


@pytest.fixture(scope="session")
def mass(hull):
    return hb.MassProperties.for_hull(hull, gm=1.5)


@pytest.fixture(scope="session")
def still(hull, mass):
    return respond(hull, OMEGA, [180, 30, 90], mass=mass, origin=ORIGIN)


@pytest.fixture(scope="session")
def moving(hull, mass):
    """At 10 m/s the ship overtakes the shortest following waves."""
    result = respond(hull, OMEGA, [180, 20, 250], [0, 10], mass, origin=ORIGIN)
    assert (result.encounter_omega < 0).any()
    return result


@pytest.fixture(scope="session")
def coefficients(hull):
    return hb.coefficients(hull, [*OMEGA, np.inf], [0, 10], "ogilvie-tuck", ORIGIN)
