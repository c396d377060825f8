"""Wigley III at rest by the default theory, in six modes, beside Capytaine."""

import logging
import time

import capytaine
import numpy as np

import hydro_bem as hb
from bench.report import Figure, best_time
from tests.references.measures import impedance_of, reference_table

LENGTH, BEAM, DRAFT = 3.0, 0.3, 0.1875
ALONG, DOWN = 60, 10  # panels on each side


def _body() -> capytaine.FloatingBody:
    xi, zeta = np.meshgrid(np.linspace(-1, 1, ALONG + 1), np.linspace(0, 1, DOWN + 1))
    y = BEAM / 2 * (1 - zeta**2) * (1 - xi**2) * (1 + 0.2 * xi**2)
    port = np.stack([LENGTH / 2 * xi, y, -DRAFT * zeta], axis=-1).reshape(-1, 3)
    index = np.arange(len(port)).reshape(xi.shape)
    corners = index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]
    faces = np.stack(corners, axis=-1).reshape(-1, 4)
    mesh = capytaine.Mesh(
        np.vstack([port, port * [1, -1, 1]]),
        np.vstack([faces, faces[:, ::-1] + len(port)]),
    )
    dofs = capytaine.rigid_body_dofs(rotation_center=(0, 0, 0))
    return capytaine.FloatingBody(mesh, dofs=dofs)


def _solve(body: capytaine.FloatingBody, omega: np.ndarray) -> tuple[float, np.ndarray]:
    """Seconds, and the diagonal of (a + b/(iω))/ρ."""
    solver, diagonal = capytaine.BEMSolver(), []
    start = time.perf_counter()
    for value in omega:
        for mode in body.dofs:
            problem = capytaine.RadiationProblem(
                body=body, radiating_dof=mode, omega=value
            )
            result = solver.solve(problem, keep_details=False)
            damping = result.radiation_damping[mode] / (1j * value)
            diagonal.append((result.added_mass[mode] + damping) / result.rho)
    return time.perf_counter() - start, np.reshape(diagonal, (-1, 6))


def measure() -> list[Figure]:
    logging.getLogger("capytaine").setLevel(logging.ERROR)
    body, hull = _body(), hb.load_hull("wigley3")
    omega = reference_table("wigley3_3d_zero_speed.csv")["omega"]
    _solve(body, omega[:1] / 2)
    theirs, expected = _solve(body, omega)
    ours = best_time(lambda: hb.coefficients(hull, omega, threads=1), 20)
    found = np.diagonal(impedance_of(hb.coefficients(hull, omega))[0], axis1=1, axis2=2)
    difference = 100 * abs(found / expected - 1)
    high = omega * np.sqrt(LENGTH / 9.81) > 3.9

    def by_mode(values: np.ndarray) -> str:
        return ", ".join(f"{n}{n} {value:.0f} %" for n, value in enumerate(values, 1))

    note = (
        f"{omega.size} frequencies: {theirs:.3g} s for {body.mesh.nb_faces} panels, "
        f"against {1e3 * ours:.3g} ms. Greatest difference of a + b/(iω): "
        f"{by_mode(difference.max(axis=0))}; for ω√(L/g) ≥ 4: "
        f"{by_mode(difference[high].max(axis=0))}"
    )
    return [Figure("speed over Capytaine", theirs / ours, 500, True, note)]
