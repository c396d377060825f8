"""Default physical constants, units and the names of the modes."""

DENSITY = 1025.0  # kg/m³
GRAVITY = 9.81  # m/s²
KNOT = 1852.0 / 3600.0  # m/s

MODES = ("surge", "sway", "heave", "roll", "pitch", "yaw")
SECTION_MODES = ("sway", "heave", "roll")
