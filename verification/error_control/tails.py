"""What each element's polynomials leave out, from how fast their highest degrees decay.

The error of K is a(u − u_h, z − z_h), where z is the displacement under the interaction integral's own weights as a
load (Becker and Rannacher, 2001). In each element that is at most the product of the two errors' norms, and no signs
can cancel in the sum. Each norm is that of the degrees above p, which continue the decay of those up to p.
"""

import math
from functools import cache

import numpy as np

from _cracktip_base.arrays import Floats, Ints
from fem.elements.basis import quadrature_of
from fem.elements.stiffness import Stiffness
from fem.materials.isotropic import Material

_FASTEST, _FASTEST_LOCKING, _SLOWEST = 0.04, 0.07, 0.8  # ratios from one degree to the next
_SAFETY, _SAFETY_LOCKING = 0.18, 3.0


def top_norms(stiffness: Stiffness, coefficients: Floats) -> Floats:
    """‖∇·‖ of the degrees p − 2, p − 1 and p of fields (field, 2, element, function), as (degree, field, element)."""
    fields, order = len(coefficients), stiffness.space.mesh.order
    squares = np.empty((3, fields, coefficients.shape[2]))
    for points in stiffness.points:
        metric = points.pulled_back(np.eye(2)[None])[0].transpose(2, 0, 1, 3).reshape(len(points.weights), -1)
        for square, (functions, pairs) in zip(squares, _top_degrees(order)):
            own = coefficients[:, :, points.which][..., functions].reshape(2 * fields, len(metric), -1).swapaxes(0, 1)
            products = (metric @ pairs).reshape(len(metric), len(functions), -1)
            square[:, points.which] = np.einsum("efa,efa->fe", own @ products, own).reshape(fields, 2, -1).sum(axis=1)
    return np.sqrt(abs(squares))


def tails(products: Floats, order: int, corners: Floats, material: Material) -> tuple[Floats, Floats]:
    """The error in each element from its three `products` of norms, and what one more order leaves of it.

    Odd and even degrees can differ greatly in size, so the decay is also taken over two. At a singular corner, whose
    strength `corners` gives, it is only algebraic, whatever the lower degrees suggest.
    """
    before, previous, last = np.maximum(products, 1e-300)
    # Near ν = 0.5 the constant volume holds back the highest degrees, and they look smaller than they should be.
    locking = min(max(math.log10((1 + material.lame / material.shear_modulus) / 5), 0), 1)
    # At a corner with the field r^λ, the terms go as p^(−4λ − 1): λ is at least ½, and 2.74 at a free right angle.
    step = order / (order + 1)
    least = np.maximum(corners * step**4, (corners > 0) * step**12).clip(_FASTEST + _FASTEST_LOCKING * locking)
    rates = np.sqrt(last / before).clip(least, _SLOWEST)
    ratios = np.maximum(rates, np.minimum(last, _SLOWEST * previous) / previous)
    factor = _SAFETY * order * (1 + _SAFETY_LOCKING * locking) * material.effective_modulus
    return factor * np.maximum(last, previous * ratios) * ratios / (1 - ratios), rates


@cache
def _top_degrees(order: int) -> list[tuple[Ints, Floats]]:
    """For each: its shape functions, and (r · s · point, a · b) of the products of their slopes."""
    rule, found = quadrature_of(order, 0), []
    for degree in range(order - 2, order + 1):
        functions = np.flatnonzero(rule.basis.degrees.max(axis=1) == degree)
        slopes = rule.tables[:2, 0, functions]
        found.append((functions, np.einsum("rap,sbp->rspab", slopes, slopes).reshape(-1, len(functions) ** 2)))
    return found
