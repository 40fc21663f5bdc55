"""Short round numbers for what a hand did: within a pixel of it, and easy to read."""

import math
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain

import numpy as np

from ipmviz.problems.arrays import Matrix, Vector

DIGITS = 3  # when the picture's resolution is not given
TURN = math.radians(0.5)  # a line may turn this much to get small whole coefficients
LARGEST_WHOLE = 12
_SIGNIFICANT = 15  # all that a double holds


def resolution_for(values: Vector, resolution: float | None) -> float:
    if resolution is not None and 0 < resolution < math.inf:
        return resolution
    size = float(np.max(np.abs(values), initial=0.0)) or 1.0
    return 0.5 * 10.0 ** (math.floor(math.log10(size)) + 1 - DIGITS)


def shortest(value: float, tolerance: float) -> float:
    """The number with the fewest digits within `tolerance` of `value`."""
    if abs(value) <= tolerance:
        return 0.0
    candidates = (float(f"{value:.{digits}e}") for digits in range(_SIGNIFICANT))
    return next((each for each in candidates if abs(each - value) <= tolerance), float(value))


def shortest_point(point: Vector, tolerance: float, keeps: Callable[[Vector], bool]) -> Vector:
    """A short point nearby that still passes the test `keeps`, or the point itself."""
    for finer in range(_SIGNIFICANT):
        candidate = np.array([shortest(x, tolerance / 10**finer) for x in point])
        if keeps(candidate):
            return candidate
    return point


def round_direction(direction: Vector, scales: Vector, turn: float = TURN) -> Vector:
    """Nearly the same direction, at any length: small whole numbers if some fit.

    `scales` are the sizes of the picture's axes, in which the angle is measured.
    """
    unit = direction / np.max(np.abs(direction))
    wholes = (np.round(size * unit) for size in range(1, LARGEST_WHOLE + 1))
    candidates = chain(wholes, _with_more_digits(unit))
    return next((c for c in candidates if _angle(c * scales, unit * scales) <= turn), unit) + 0.0


def round_costs(costs: Vector, scales: Vector) -> Vector:
    """Nearly the same direction at nearly the same length."""
    fits = (c for c in _with_more_digits(costs) if _angle(c * scales, costs * scales) <= TURN)
    return next(fits, costs) + 0.0 if costs.any() else costs


def _with_more_digits(vector: Vector) -> Iterator[Vector]:
    top = math.floor(math.log10(np.max(np.abs(vector))))
    for digits in range(_SIGNIFICANT):
        yield np.array([round(float(x), digits - top) for x in vector])
        yield np.array([float(f"{x:.{digits}e}") for x in vector])


def _angle(u: Vector, v: Vector) -> float:
    u, v = u / np.linalg.norm(u), v / np.linalg.norm(v)
    return 2 * math.asin(min(1.0, float(np.linalg.norm(u - v)) / 2))


def sides_of_hull(vertices: Matrix, resolution: float) -> list[tuple[Vector, float]]:
    """Each side as (normal, rhs), anticlockwise, passing exactly through the rounded corners."""
    from scipy.spatial import ConvexHull, QhullError

    for finer in range(3):
        corners = np.array([[shortest(x, resolution / 10**finer) for x in v] for v in vertices])
        try:
            corners = corners[ConvexHull(corners).vertices]
        except QhullError:
            continue
        return [_side(p, q) for p, q in zip(corners, np.roll(corners, -1, axis=0), strict=True)]
    return []


def _side(p: Vector, q: Vector) -> tuple[Vector, float]:
    """In exact decimal arithmetic, with whole coefficients where those are small."""
    (px, py), (qx, qy) = ([Fraction(repr(float(x))) for x in point] for point in (p, q))
    a, b = qy - py, px - qx
    common = Fraction(math.gcd(a.numerator, b.numerator), math.lcm(a.denominator, b.denominator))
    largest = max(abs(a), abs(b)) / common
    common *= 10 ** math.floor(math.log10(largest)) if largest > LARGEST_WHOLE else 1
    a, b = a / common, b / common
    return np.array([float(a), float(b)]), float(a * px + b * py)
