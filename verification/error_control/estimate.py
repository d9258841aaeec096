"""The errors of K, T and the closed zones, from one solution of order 4 or more.

`tails` gives the part of each element. Contact adds a part for each front that has no vertex exactly on it, and for
each zone that may hide between the contact points. The factors are empirical; benchmarks/estimates.py tests them.
"""

import math
from dataclasses import dataclass

import numpy as np

from _cracktip_base.arrays import Floats
from fem.problem import Contact
from fem.solution import Solution
from fem.system import System
from postproc.fronts import Front, hidden_zones
from postproc.tip_evaluation import TipEvaluation
from verification.error_control.corners import corner_strengths
from verification.error_control.duals import Duals, duals_of
from verification.error_control.tails import tails, top_products

_FRONT_ERROR = 1.8  # of K, times B δ²/L for a front of strength B, placed within δ, beside a free length L
FIT_SAFETY = 5.0  # on the uncertainty of a curve fit
_ROUNDING = 3e-11  # of the largest K without contact
_VOLUME_ROUNDING = 110 * float(np.finfo(float).eps)  # clamped parts with many layers reach 80
_PENETRATION = 0.3  # over the penalty, likewise of that K


@dataclass(frozen=True, eq=False)
class Estimate:
    """Arrays over the quantities have K_I, K_II and T of the first tip, then of the next. All are absolute."""

    elements: Floats  # (quantity, element)
    rates: Floats  # likewise: what one more order leaves of that
    contact: Floats  # (quantity,)
    rounding: Floats  # likewise; with a penalty's penetration
    zones: float  # in length, for the least certain end of a closed zone
    zone_elements: Floats  # (group of parting points, element): the elements' part of that
    zone_rates: Floats
    scale: float  # that K_error is relative to
    corners: Floats  # (node,)
    hidden: list[tuple[int, float, float]]  # the crack, arc length and effect on K of each zone that may hide

    @property
    def totals(self) -> Floats:
        return self.elements.sum(axis=1) + self.contact + self.rounding

    @property
    def tips(self) -> Floats:
        """Of K_I and K_II, relative."""
        return self.totals.reshape(-1, 3)[:, :2].max(axis=1) / (self.scale or math.inf)

    @property
    def t_stress(self) -> Floats:
        return self.totals[2::3]


class Estimator:
    """For the load cases of one system. Those whose faces do not touch share their duals."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._open: Duals | None = None

    def __call__(self, evaluation: TipEvaluation, scale: float) -> Estimate:
        """`scale` is the K that `tips` is relative to."""
        solution = evaluation.solution
        if any(evaluation.closed) or any(state.closed.any() for state in solution.faces):
            duals = duals_of(self._system, evaluation)
        else:
            duals = self._open = self._open or duals_of(self._system, evaluation)
        own = solution.space.coefficients(solution.displacement)
        products = top_products(self._system.stiffness, own, duals.coefficients)
        return _estimate(evaluation, duals, products, _volume_rounding(solution, own, duals), scale)


def _volume_rounding(solution: Solution, own: Floats, duals: Duals) -> Floats:
    """For each dual. Near ν = 0.5, the rounding of λ's terms turns each element's rigid motion into forces."""
    material = solution.problem.material
    excess = material.lame - 10 * material.shear_modulus
    if excess <= 0:
        return np.zeros(len(duals.coefficients))
    return _VOLUME_ROUNDING * excess * abs(duals.coefficients).max(axis=(1, 3)) @ abs(own).max(axis=(0, 2))


def _estimate(
    evaluation: TipEvaluation, duals: Duals, products: tuple[Floats, Floats], noise: Floats, scale: float
) -> Estimate:
    solution, mesh, material = evaluation.solution, evaluation.solution.mesh, evaluation.solution.problem.material
    corners = corner_strengths(solution)
    errors, rates = tails(*products, mesh.order, corners[mesh.elements[:, :4]].max(axis=1), material)
    computed = duals.of_tips >= 0
    elements = (errors[duals.of_tips] * (computed[..., None] & duals.near[:, None])).reshape(computed.size, -1)

    hidden = [
        (crack, *zone)
        for crack, state in enumerate(solution.faces)
        if solution.problem.contact.method != "none" and not evaluation.grazing
        for zone in hidden_zones(state, material.effective_modulus, evaluation.closures[crack].fronts)
    ]
    fronts = [_front_error(evaluation, crack, front) for crack, front in evaluation.fronts]
    per_k = np.array([[1, 1, 1 / math.sqrt(ring.tip.radius)] for ring in evaluation.rings]) * computed
    contact = math.hypot(*fronts, *(effect for *_, effect in hidden)) * per_k
    for row, ring, closed in zip(contact, evaluation.rings, evaluation.closed):
        if closed:  # a hidden zone may open it, and T has the pressure at the tip in it
            row[0] = math.hypot(*(effect for crack, _, effect in hidden if crack == ring.tip.crack))
            state = solution.faces[ring.tip.crack]
            row[2] += FIT_SAFETY * state.at_tip(state.pressure, ring.tip.end)[1]
    nominal = max(evaluation.largest, float(abs(evaluation.overlap_intensities).max()), evaluation.normal_action)
    fit = FIT_SAFETY * max((front.uncertainty for c in evaluation.closures for front in c.partings), default=0.0)
    return Estimate(
        elements=elements,
        rates=rates[duals.of_tips.ravel()],
        contact=contact.ravel(),
        rounding=(_least_error(solution) * nominal * per_k + noise[duals.of_tips] * computed).ravel(),
        zones=float(fit + errors[duals.of_partings].sum(axis=1).max(initial=0)),
        zone_elements=errors[duals.of_partings],
        zone_rates=rates[duals.of_partings],
        scale=scale,
        corners=corners,
        hidden=hidden,
    )


def _least_error(solution: Solution) -> float:
    """A penalty that is softer than the default is the user's model, and gets a warning instead."""
    contact = solution.problem.contact
    springs = contact.method == "penalty" and any(state.closed.any() for state in solution.faces)
    return _ROUNDING + springs * _PENETRATION / max(contact.penalty, Contact().penalty)


def front_weight(evaluation: TipEvaluation, crack: int, front: Front) -> float:
    """The error of K over the square of the distance by which the mesh misses a front.

    Beside a free length L that ends at a tip it goes as 1/L. A short free stretch far from any tip matters less.
    """
    place = evaluation.solution.faces[crack].face.point_at(front.arc)
    nearest = min(abs(place - complex(*ring.tip.point)) for ring in evaluation.rings)
    return _FRONT_ERROR * front.strength * math.sqrt(front.free_length) / max(nearest, front.free_length) ** 1.5


def _front_error(evaluation: TipEvaluation, crack: int, front: Front) -> float:
    face = evaluation.solution.faces[crack].face
    misplaced = min(face.distance_to_apex(front.arc) + front.uncertainty, front.spacing)
    return float(front_weight(evaluation, crack, front) * misplaced**2)
