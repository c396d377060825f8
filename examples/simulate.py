"""Simulate a ship in a regular wave by Cummins' equation, and compare with its RAOs.

Run it as `python simulate.py`. It writes two files, and simulates from those alone.
"""

import numpy as np

import hydro_bem as hb


def simulate(waves, memory, periods=60):
    """Times and motions (time, 6) in the first case of `waves`, per metre of wave."""
    omega, step = waves.encounter_omega[0, 0, 0], memory.time[1]
    time = np.arange(0, periods * 2 * np.pi / abs(omega), step)
    # The wave grows gently, so that it does not set off a drift.
    ramp = np.sin(np.pi / 2 * np.minimum(3 * time / time[-1], 1)) ** 2
    force = (np.outer(ramp * np.exp(1j * omega * time), waves.excitation[0, 0, 0])).real

    # By the trapezoidal rule, the kernel's first value acts as a plain damping.
    kernel = step * memory.kernel[0]
    mass = waves.mass_matrix + memory.added_mass_infinite[0]
    damping = waves.extra_damping + memory.damping_infinite[0] + kernel[0] / 2
    stiffness = waves.stiffness + waves.extra_stiffness + memory.speed_stiffness[0]

    # Newmark's method, with Fox and Goodwin's 1/12, which keeps periods true.
    inverse = np.linalg.inv(mass + step / 2 * damping + step**2 / 12 * stiffness)
    position, velocity = np.zeros((2, time.size, 6))
    acceleration = np.zeros(6)
    for now in range(1, time.size):
        past = velocity[now - 1 :: -1][: len(kernel) - 1]
        remembered = np.einsum("tij,tj->i", kernel[1 : len(past) + 1], past)
        x = (
            position[now - 1]
            + step * velocity[now - 1]
            + 5 / 12 * step**2 * acceleration
        )
        v = velocity[now - 1] + step / 2 * acceleration
        acceleration = inverse @ (force[now] - remembered - damping @ v - stiffness @ x)
        position[now] = x + step**2 / 12 * acceleration
        velocity[now] = v + step / 2 * acceleration
    return time, position


def fitted_rao(time, motion, omega):
    """Complex amplitudes in the last quarter of a record, apart from any drift."""
    last = time > 0.75 * time[-1]
    t = time[last]
    basis = np.column_stack([np.cos(omega * t), -np.sin(omega * t), t, t**0])
    cosine, sine, *_ = np.linalg.lstsq(basis, motion[last])[0]
    return cosine + 1j * sine


def main():
    hull, speed = hb.load_hull("wigley3"), 1.6
    # Under way a bare hull does not hold its course, so springs do the steering.
    steering = {
        "extra_stiffness": [30, 200, 0, 0, 0, 800],
        "extra_damping": [30, 100, 0, 0, 0, 100],
    }
    waves = hb.response(hull, 4.0, 150, speed, roll_damping=0.1, **steering)
    hb.save(waves, "waves.nc")
    hb.save(hb.retardation(hull, speed), "memory.nc")

    waves, memory = hb.load("waves.nc"), hb.load("memory.nc")
    found = fitted_rao(*simulate(waves, memory), waves.encounter_omega[0, 0, 0])
    modes = ("surge", "sway", "heave", "roll", "pitch", "yaw")
    for mode, simulated, rao in zip(modes, found, waves.rao[0, 0, 0], strict=True):
        print(f"{mode:6} simulated {simulated:.4f}   RAO {rao:.4f}")


if __name__ == "__main__":
    main()
