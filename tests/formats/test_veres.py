import gzip

import numpy as np
import pytest

import hydro_bem as hb
from tests.formats import parsers
from tests.formats.conftest import OMEGA, ORIGIN, respond
from tests.formats.parsers import assert_close

EXTRAS = {"roll_damping": 0.1, "extra_stiffness": [1e5, 0, 0, 0, 0, 1e8]}


def saved(result, folder):
    suffixes = ".re1", ".re7", ".re8"
    return {suffix: hb.save(result, folder / f"a{suffix}")[0] for suffix in suffixes}


def written(result, folder):
    return [parsers.veres(path) for path in saved(result, folder).values()]


def central(result, heading):
    """Computed afresh where VERES has its origin."""
    origin = (result.mass.center[0], 0, 0)
    return respond(
        result.hull, sorted(OMEGA), heading, [0, 10], result.mass, origin=origin
    )


@pytest.fixture
def files(tmp_path, moving):
    return saved(moving, tmp_path)


def test_the_three_files_satisfy_veress_own_equation(tmp_path, hull, mass):
    result = respond(
        hull, OMEGA, [180, 20, 250], [10, 0], mass, origin=ORIGIN, **EXTRAS
    )
    motion, matrices, force = written(result, tmp_path)
    speed = np.array(motion.runs)[:, 0, None, None]
    along = speed * np.cos(np.radians(motion.heading))[:, None]
    w = np.abs(motion.omega + motion.omega**2 / 9.81 * along)[..., None, None]
    a, b, c = (matrices.values[:, :, :, n : n + 2].sum(axis=3) for n in (0, 2, 4))
    b[..., 3, 3] += matrices.roll[0][0]
    system = -(w**2) * (matrices.mass + a) + 1j * w * b + c
    assert_close(
        np.linalg.solve(system, force.values[..., None])[..., 0], motion.values, 1e-6
    )
    assert matrices.roll[0][0] == pytest.approx(result.extra_damping[3, 3])


def test_ikedas_damping_is_that_of_each_case(tmp_path, hull, mass):
    result = respond(hull, sorted(OMEGA), 270, [0, 5], mass, roll_damping="ikeda")
    linear, quadratic, linearised = np.transpose(written(result, tmp_path)[1].roll)
    np.testing.assert_allclose(linear + linearised, result.viscous_damping.ravel())
    assert min(linear.min(), linearised.min()) >= 0 < quadratic.min()


def test_the_drift_has_the_signs_and_size_of_veress_own(tmp_path, shared_data):
    hull = hb.load_hull(shared_data / "s175" / "s175.mgf", 9.5)
    result = respond(hull, 1.0472, [140, 90], accuracy="coarse")
    (path,) = hb.save(result, tmp_path / "a.re2")
    ours = np.loadtxt(path.read_text().splitlines()[10::2])[:, 1:]
    lines = (shared_data / "s175" / "s175.re2").read_text().splitlines()[9:]
    blocks = (np.loadtxt(lines[37 * j + 1 : 37 * j + 37]) for j in (4, 9))
    theirs = np.array([rows[rows[:, 0] == 1.0472][0, 1:] for rows in blocks])
    assert (np.sign(ours[0]) == np.sign(theirs[0])).all()
    # VERES's strips take the waves to be reflected by the side, as they are abeam.
    assert ours[1, 1] == pytest.approx(theirs[1, 1], rel=0.25)


def test_values_and_header_are_in_veress_axes(tmp_path, moving):
    motion, matrices, _ = written(moving, tmp_path)
    aft, height = 60 - moving.mass.center[0], 6 + moving.mass.center[2]
    assert aft > 1
    np.testing.assert_allclose(
        [*motion.size, *motion.center], [100, 16, 6, aft, height]
    )
    np.testing.assert_allclose(motion.runs[1], [10, 0, 0, aft, 6])
    assert list(motion.heading) == [0, 70, 200]
    expected, signs = central(moving, [180, 250, 20]), np.array([-1, -1, 1, -1, -1, 1])
    rao = signs * expected.rao
    rao[1, 2, 3] = rao[1, 2, 3].conj()  # The one wave that is overtaken.
    assert_close(motion.values, rao)
    assert_close(matrices.values[:, :, :, 2], np.outer(signs, signs) * expected.damping)


def test_a_symmetric_ship_gets_veress_usual_headings(tmp_path, hull, mass):
    result = respond(hull, OMEGA, [0, 60, 90, 180], [0, 10], mass, origin=ORIGIN)
    (path,) = hb.save(result, tmp_path / "a.re1")
    assert list(parsers.veres(path).heading) == [0, 90, 120, 180]
    found = hb.read_database(path)
    assert_close(found.rao, central(result, found.heading).rao)


def test_a_lopsided_ship_is_not_mirrored(tmp_path, hull, mass):
    lopsided = hb.MassProperties(
        mass.mass, mass.center + np.array([0, 0.1, 0]), mass.gyradii
    )
    (path,) = hb.save(respond(hull, 0.5, 90, 0, lopsided), tmp_path / "a.re1")
    assert list(parsers.veres(path).heading) == [270]


def test_a_name_cannot_add_lines(tmp_path, hull):
    named = hb.Hull(hull.x, hull.sections, name="a\nb\r\x0cc")
    assert written(respond(named, 0.5), tmp_path)[0].water == [1025, 9.81]


@pytest.mark.parametrize("suffix", [".re1", ".re7", ".re8"])
def test_any_file_of_the_set_reads_all(files, moving, suffix):
    packed = files[".re7"].with_suffix(".re7.gz")
    packed.write_bytes(gzip.compress(files[".re7"].read_bytes()))
    files[".re7"].unlink()
    found = hb.read_database((files | {".re7": packed})[suffix])
    expected = central(moving, [20, 180, 250])
    for name in (
        "rao",
        "excitation",
        "added_mass",
        "damping",
        "mass_matrix",
        "stiffness",
    ):
        assert_close(getattr(found, name), getattr(expected, name))
    assert_close(found.encounter_omega, expected.encounter_omega)
    np.testing.assert_allclose(found.center, moving.mass.center - (60, 0, 0))
    np.testing.assert_allclose(found.origin, expected.origin - (60, 0, 0))


def test_version_1_of_the_matrices(files):
    expected = hb.read_database(files[".re7"]).damping
    kept, run = [], 0
    for number, line in enumerate(files[".re7"].read_text("utf-8").splitlines()):
        run = run + 1 if number > 16 and len(line.split()) == 6 else 0
        if number != 9 and (not run or (run - 1) // 6 % 2 == 0):
            kept.append(line)
    files[".re7"].write_text("\n".join(kept), "utf-8")
    assert (hb.read_database(files[".re7"]).damping == expected).all()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda rows: rows[:-2], "ends before a mode"),
        (lambda rows: rows[:3], "ends before density"),
        (lambda rows: [*rows, "1"], "more follows"),
        (lambda rows: rows[:14] + rows[15:], "line 15: mode 3 stands where 2"),
        (
            lambda rows: [*rows[:9], "1e9 1e9 1e9 6", *rows[10:]],
            "line 42: the file|line 4",
        ),
        (lambda rows: [*rows[:9], "2 3 4.5 6", *rows[10:]], "line 10: expected"),
        (lambda rows: [*rows[:-7], "1.5", *rows[-6:]], "same headings and frequencies"),
    ],
)
def test_faults_are_named(files, change, message):
    rows = change(files[".re1"].read_text("utf-8").splitlines())
    files[".re1"].write_text("\n".join(rows), "utf-8")
    with pytest.raises(hb.HydroBemError, match=message):
        hb.read_database(files[".re1"])


def test_veress_own_s175_satisfies_our_equation_and_long_wave_limits(shared_data):
    found = hb.read_database(shared_data / "s175" / "s175.re7.gz")
    w = found.encounter_omega[..., None, None]
    system = -(w**2) * (found.mass_matrix + found.added_mass) + 1j * w * found.damping
    motion = np.linalg.solve(system + found.stiffness, found.excitation[..., None])
    # Roll has viscous damping, and VERES bounds the encounter frequency from below.
    cases = np.abs(found.encounter_omega) > 0.1
    assert_close(motion[cases][:, 2:5:2, 0], found.rao[cases][:, 2:5:2], 1e-3)
    slope, headings = found.omega[0] ** 2 / found.g, list(found.heading)
    head, beam = (found.rao[0, headings.index(angle), 0] for angle in (180, 270))
    np.testing.assert_allclose(head[::2] / (1j, 1, -1j * slope), 1, atol=0.03)
    np.testing.assert_allclose(np.angle(beam[1:4:2] / 1j), 0, atol=0.05)
    assert found.origin[0] == pytest.approx(-2.547, abs=1e-3)
