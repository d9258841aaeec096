"""Polynomials on [−1, 1] of any order, and the places of an edge's nodes."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
from numpy.polynomial import chebyshev

from _cracktip_base.arrays import Flags, Floats
from _cracktip_base.gauss_rules import gauss_lobatto


@dataclass(frozen=True, eq=False)
class Polynomials:
    """Several polynomials. They are kept as Chebyshev series, since sums of powers lose digits at high orders."""

    series: Floats  # (degree, polynomial)

    def __call__(self, local: Floats) -> Floats:
        """(..., polynomial)"""
        values = np.empty((len(self.series), local.size))
        values[0], values[1:2], twice = 1, local.ravel(), 2 * local.ravel()
        for degree in range(2, len(values)):
            values[degree] = twice * values[degree - 1] - values[degree - 2]
        return (values.T @ self.series).reshape(*local.shape, -1)

    @cached_property
    def slopes(self) -> "Polynomials":
        return Polynomials(chebyshev.chebder(self.series).astype(float))

    @cached_property
    def integrals(self) -> "Polynomials":
        """From −1."""
        return Polynomials(chebyshev.chebint(self.series, lbnd=-1).astype(float))


def lagrange(knots: Floats) -> Polynomials:
    """Each is 1 at its own knot and 0 at the others."""
    return Polynomials(np.linalg.inv(chebyshev.chebvander(knots, len(knots) - 1)).astype(float))


@cache
def lobatto_points(order: int) -> Floats:
    points = np.sort(gauss_lobatto(order + 1)[0])
    return (points - points[::-1]) / 2


@cache
def lobatto_shapes(order: int) -> Polynomials:
    return lagrange(lobatto_points(order))


@cache
def edge_knots(order: int) -> Floats:
    """ξ of an edge's nodes: Lobatto's points. At an odd order one moves to 0, where the mid-side node stays."""
    knots = lobatto_points(order).copy()
    knots[order // 2] = 0
    return knots


@cache
def _edge_shapes(order: int) -> Polynomials:
    return lagrange(edge_knots(order))


def edge_shapes(order: int, local: Floats, flipped: Flags, slopes: bool = False) -> Floats:
    """N or dN/dξ at points (edge, point), as (edge, point, node). A `flipped` edge has its knots mirrored."""
    shapes = _edge_shapes(order).slopes if slopes else _edge_shapes(order)
    if order % 2 == 0:
        return shapes(local)
    values = shapes(np.where(flipped[:, None], -local, local))
    values[flipped] = (-1 if slopes else 1) * values[flipped, :, ::-1]
    return values
