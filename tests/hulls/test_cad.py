"""IGES, STEP and Rhino files, which need the cad extra."""

import gzip
import re
from importlib.util import find_spec

import numpy as np
import pytest
from pytest import approx

import hydro_bem as hb
from hydro_bem.io.hulls import cad
from tests.hulls.conftest import SAMPLES

IGES, STEP = ((SAMPLES / f"boat.{kind}").read_text() for kind in ("iges", "step"))
needs_cascadio = pytest.mark.skipif(
    find_spec("cascadio") is None, reason="needs the cad extra"
)


@pytest.mark.parametrize("name", ["boat.iges", "boat.step", "boat.3dm"])
def test_without_the_extra_the_error_names_it(monkeypatch, name):
    monkeypatch.setattr(cad, "find_spec", lambda package: None)
    with pytest.raises(hb.HydroBemError, match=f"{name}.*cad extra"):
        hb.load_hull(SAMPLES / name, 2)


@needs_cascadio
def test_step_is_read_in_its_own_unit_and_silently(load, capfd):
    packed = gzip.compress(STEP.replace("\n", "\r\n").encode("utf-8-sig"))
    assert load("a.STP.gz", packed, 2, units="mm").volume == approx(490, rel=3e-4)
    assert capfd.readouterr() == ("", "")


@needs_cascadio
def test_the_parts_of_a_step_assembly_are_put_in_their_places(load):
    """Each is turned to point along y, and moved 100 m that way and 3 m up."""
    text = STEP
    for point in (16, 20, 24):
        for index, kind, value in (
            (point, "CARTESIAN_POINT", "0.,100000.,3000."),
            (point + 2, "DIRECTION", "0.,1.,0."),
        ):
            text = re.sub(f"#{index} = .*", f"#{index} = {kind}('',({value}));", text)
    hull = load("a.step", text, 5, bow="y")
    assert hull.volume == approx(490, rel=3e-4)
    assert hb.hydrostatics(hull).center_of_buoyancy[0] == approx(117.925, abs=0.01)


@needs_cascadio
def test_iges_is_read_in_its_own_unit(load):
    assert hb.load_hull(SAMPLES / "boat.iges", 2).volume == approx(490, rel=3e-4)
    inches = IGES.replace("1.,2,2HMM", "1.,1,2HIN").replace("Filename", "Skrogøy")
    hull = load("a.igs", inches, 2, scale=1 / 25.4, units="in")
    assert hull.volume == approx(490, rel=3e-4)


@needs_cascadio
@pytest.mark.parametrize(
    ("name", "text"), [("a.stp", STEP[:3000]), ("a.igs", "hull\n")]
)
def test_a_damaged_file_is_one_error(load, capfd, name, text):
    with pytest.raises(hb.HydroBemError, match=f"{name}: no surfaces"):
        load(name, text, 2)
    assert capfd.readouterr() == ("", "")


@pytest.fixture
def rhino():
    return pytest.importorskip("rhino3dm", reason="needs the cad extra")


@pytest.fixture
def model(rhino):
    model = rhino.File3dm()
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Meters
    return model


@pytest.fixture
def saved(model, tmp_path):
    def saved(*arguments, **options):
        model.Write(str(tmp_path / "a.3dm"), 7)
        return hb.load_hull(tmp_path / "a.3dm", *arguments, **options)

    return saved


def block(rhino, *limits):
    return rhino.Brep.CreateFromBoundingBox(rhino.BoundingBox(*limits))


def test_a_rhino_mesh_whole_and_damaged(rhino, load):
    data = (SAMPLES / "boat.3dm").read_bytes()
    assert load("a.3dm", data, 2).volume == approx(490, rel=2e-4)
    for size in (10, 300, len(data) // 2):
        with pytest.raises(hb.HydroBemError, match=r"a\.3dm"):
            load("a.3dm", data[:size], 2)


def test_a_rhino_surface_in_feet(rhino, model, saved):
    """Half a Wigley hull, which a surface of degree 2 gives exactly."""
    surface = rhino.NurbsSurface.Create(3, False, 3, 3, 3, 3)
    for knots in (surface.KnotsU, surface.KnotsV):
        for index, value in enumerate((0, 0, 1, 1)):
            knots[index] = value
    for i, j in np.ndindex(3, 3):
        y = 5 * (0, 2, 0)[i] * (0, 1, 1)[j]
        surface.Points[i, j] = rhino.Point4d(50 * i, y, 3 * j - 6, 1)
    model.Objects.AddBrep(rhino.Brep.CreateFromSurface(surface))
    model.Settings.ModelUnitSystem = rhino.UnitSystem.Feet
    assert saved().volume == approx(4 / 9 * 100 * 10 * 6 * 0.3048**3, rel=1e-3)
    with pytest.raises(hb.HydroBemError, match="the file is in feet"):
        saved(units="mm")


def test_rhino_blocks_count_where_placed_and_hidden_layers_not(rhino, model, saved):
    index = model.InstanceDefinitions.Add(
        *("float", "", "", "", rhino.Point3d(0, 0, 0)),
        (block(rhino, 0, -1, -1, 20, 1, 1),),
        (rhino.ObjectAttributes(),),
    )
    for y in (-3, 3):
        move = rhino.Transform.Translation(0, y, 0)
        reference = rhino.InstanceReference(model.InstanceDefinitions[index].Id, move)
        model.Objects.AddInstanceObject(reference)
    layer, attributes = rhino.Layer(), rhino.ObjectAttributes()
    model.Layers.Add(rhino.Layer())
    layer.Name, layer.Visible = "tank", False
    attributes.LayerIndex = model.Layers.Add(layer)
    model.Objects.AddBrep(block(rhino, -50, -50, -50, 50, 50, 0), attributes)
    hull = saved()
    assert (hull.volume, hull.beam) == approx((80, 8), rel=1e-4)


def test_a_rhino_extrusion_has_trimmed_ends(rhino, model, saved):
    circle = rhino.Circle(2).ToNurbsCurve()
    model.Objects.AddExtrusion(rhino.Extrusion.Create(circle, 3, True))
    assert saved(1).volume == approx(4 * np.pi, rel=3e-3)
