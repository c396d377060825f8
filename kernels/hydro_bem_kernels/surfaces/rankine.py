"""The integrals over panels that hold no frequency.

`corners` is (panel, 4, xyz), anticlockwise as seen from the water. `shape` has a row
for each panel: its centre, normal, area, radius, and the second moments of its area
in the order xx, yy, zz, xy, xz, yz.
"""

import math

import numpy as np

from hydro_bem_kernels.compiler import inlined, kernel

# Radii beyond which a panel counts as a point with second moments.
_FAR = 4.0
_MOST_PIECES = 16


@kernel
def rankine(
    points: np.ndarray, own: np.ndarray, corners: np.ndarray, shape: np.ndarray
) -> np.ndarray:
    """(2, point, panel): the integrals of 1/r and of its normal derivative.

    On the panel own[point], if any, the second is continued from the water's side.
    """
    found = np.empty((2, points.shape[0], shape.shape[0]), np.float32)
    rays = np.empty((4, 4))
    for i in range(points.shape[0]):
        for j in range(shape.shape[0]):
            x = points[i, 0] - shape[j, 0]
            y = points[i, 1] - shape[j, 1]
            z = points[i, 2] - shape[j, 2]
            square = x * x + y * y + z * z
            height = x * shape[j, 3] + y * shape[j, 4] + z * shape[j, 5]
            if square > (_FAR * shape[j, 7]) ** 2:
                inverse = 1 / square
                along = x * x * shape[j, 8] + y * y * shape[j, 9] + z * z * shape[j, 10]
                along += 2 * x * (y * shape[j, 11] + z * shape[j, 12])
                along = (along + 2 * y * z * shape[j, 13]) * inverse
                trace = shape[j, 8] + shape[j, 9] + shape[j, 10]
                root = math.sqrt(inverse)
                source = root * (shape[j, 6] + (1.5 * along - 0.5 * trace) * inverse)
                dipole = shape[j, 6] + (7.5 * along - 1.5 * trace) * inverse
                dipole *= height * root * inverse
            else:
                for corner in range(4):
                    for axis in range(3):
                        rays[corner, axis] = corners[j, corner, axis] - points[i, axis]
                    rays[corner, 3] = math.sqrt(_dot(rays, corner, corner))
                # Taken on the corners themselves, the solid angles of warped panels
                # still add up to that of the closed body.
                dipole = _solid_angle(rays, 1) + _solid_angle(rays, 2)
                if own[i] == j:
                    dipole = _from_water(rays, shape[j, 3], shape[j, 4], shape[j, 5])
                source = _edges(rays, shape[j, 3], shape[j, 4], shape[j, 5])
                source -= abs(height) * min(abs(dipole), 4 * math.pi - abs(dipole))
            found[0, i, j], found[1, i, j] = source, dipole
    return found


@inlined
def _dot(rays: np.ndarray, a: int, b: int) -> float:
    return rays[a, 0] * rays[b, 0] + rays[a, 1] * rays[b, 1] + rays[a, 2] * rays[b, 2]


@inlined
def _triple(rays: np.ndarray, a: int, b: int, x: float, y: float, z: float) -> float:
    return (
        x * (rays[a, 1] * rays[b, 2] - rays[a, 2] * rays[b, 1])
        + y * (rays[a, 2] * rays[b, 0] - rays[a, 0] * rays[b, 2])
        + z * (rays[a, 0] * rays[b, 1] - rays[a, 1] * rays[b, 0])
    )


@inlined
def _solid_angle(rays: np.ndarray, b: int) -> float:
    """Of the corners 0, b and b + 1 (van Oosterom and Strackee, 1983)."""
    a, c = 0, b + 1
    above = _triple(rays, c, b, rays[a, 0], rays[a, 1], rays[a, 2])
    below = rays[a, 3] * (rays[b, 3] * rays[c, 3] + _dot(rays, b, c))
    below += rays[b, 3] * _dot(rays, a, c) + rays[c, 3] * _dot(rays, a, b)
    return 2 * math.atan2(above, below)


@inlined
def _from_water(rays: np.ndarray, x: float, y: float, z: float) -> float:
    """The solid angle as a fan about the normal, which has no jump on the panel."""
    total = 0.0
    for a in range(4):
        b = (a + 1) % 4
        below = rays[a, 3] * rays[b, 3] + _dot(rays, a, b)
        below -= rays[a, 3] * (x * rays[b, 0] + y * rays[b, 1] + z * rays[b, 2])
        below -= rays[b, 3] * (x * rays[a, 0] + y * rays[a, 1] + z * rays[a, 2])
        total += 2 * math.atan2(_triple(rays, a, b, x, y, z), below)
    return total


@inlined
def _edges(rays: np.ndarray, x: float, y: float, z: float) -> float:
    """The sum over the edges of their distance times the integral of 1/r along them."""
    total = 0.0
    for a in range(4):
        b = (a + 1) % 4
        square = 0.0
        for axis in range(3):
            square += (rays[b, axis] - rays[a, axis]) ** 2
        length, both = math.sqrt(square), rays[a, 3] + rays[b, 3]
        if 0 < length < both:
            spread = math.log((both + length) / (both - length))
            total += _triple(rays, a, b, x, y, z) / length * spread
    return total


@kernel
def logarithm(points: np.ndarray, corners: np.ndarray, shape: np.ndarray) -> np.ndarray:
    """(2, point, panel): what one point on a panel misses of the waves' singularity.

    That is of −2 ln(r′ − z − ζ), and of its normal derivative, r′ being the distance
    from the point's image above the water.
    """
    found = np.zeros((2, points.shape[0], shape.shape[0]), np.float32)
    sides = np.empty((4, 3))
    for j in range(shape.shape[0]):
        first, second = 0.0, 0.0
        for axis in range(3):
            a, b = corners[j, 0, axis], corners[j, 1, axis]
            c, d = corners[j, 2, axis], corners[j, 3, axis]
            sides[0, axis] = (a + b + c + d) / 4
            sides[1, axis] = (b + c - a - d) / 2
            sides[2, axis] = (c + d - a - b) / 2
            sides[3, axis] = a + c - b - d
            first += sides[1, axis] ** 2
            second += sides[2, axis] ** 2
        for i in range(points.shape[0]):
            x, y = shape[j, 0] - points[i, 0], shape[j, 1] - points[i, 1]
            z = shape[j, 2] + points[i, 2]
            distance = math.sqrt(x * x + y * y + z * z)
            if distance > _FAR * shape[j, 7]:
                continue
            gap = max(distance - shape[j, 7], -points[i, 2] - shape[j, 2] / 2)
            rows = 2 * min(int(math.sqrt(first) / gap) + 1, _MOST_PIECES)
            columns = 2 * min(int(math.sqrt(second) / gap) + 1, _MOST_PIECES)
            middle, slope = _singular(x, y, z, shape, j)
            source, dipole, total = 0.0, 0.0, 0.0
            for row in range(rows):
                u = _gauss(row, rows)
                for column in range(columns):
                    v = _gauss(column, columns)
                    x, xu, xv = _bilinear(sides, u, v, 0)
                    y, yu, yv = _bilinear(sides, u, v, 1)
                    z, zu, zv = _bilinear(sides, u, v, 2)
                    weight = shape[j, 3] * (yu * zv - zu * yv)
                    weight += shape[j, 4] * (zu * xv - xu * zv)
                    weight += shape[j, 5] * (xu * yv - yu * xv)
                    x, y, z = x - points[i, 0], y - points[i, 1], z + points[i, 2]
                    value, rate = _singular(x, y, z, shape, j)
                    source += weight * (value - middle)
                    dipole += weight * (rate - slope)
                    total += weight
            found[0, i, j] = source * shape[j, 6] / total
            found[1, i, j] = dipole * shape[j, 6] / total
    return found


@inlined
def _gauss(index: int, count: int) -> float:
    """Two Gauss nodes in each of count/2 equal pieces, from −1/2 to 1/2."""
    offset = 1 / math.sqrt(3.0) if index % 2 else -1 / math.sqrt(3.0)
    return (index - index % 2 + 1 + offset) / count - 0.5


@inlined
def _bilinear(
    sides: np.ndarray, u: float, v: float, axis: int
) -> tuple[float, float, float]:
    """One coordinate of a point of the panel, and its derivatives in u and v."""
    along = sides[1, axis] + v * sides[3, axis]
    place = sides[0, axis] + u * along + v * sides[2, axis]
    return place, along, sides[2, axis] + u * sides[3, axis]


@inlined
def _singular(
    x: float, y: float, z: float, shape: np.ndarray, j: int
) -> tuple[float, float]:
    distance = math.sqrt(x * x + y * y + z * z)
    across = (x * shape[j, 3] + y * shape[j, 4]) / (distance - z)
    return -2 * math.log(distance - z), 2 * (shape[j, 5] - across) / distance
