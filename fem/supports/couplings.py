"""Constraints between a reference point, with the unknowns (u, v, θ), and nodes of the mesh."""

from collections.abc import Sequence

import numpy as np

from _cracktip_base.arrays import Floats, Ints, Point
from fem.elements.edge_quadrature import edge_rule
from fem.supports.conditions import Conditions
from meshing.mesh import Mesh, rounding


def couple_rigidly(
    conditions: Conditions, name: str, nodes: Ints, center: Point, reference: Ints, axes: Sequence[int] = (0, 1)
) -> None:
    """A small rigid motion: u_i = u − θ (y_i − y₀) and v_i = v + θ (x_i − x₀)."""
    mesh = conditions.mesh
    conditions.grips[name] = reference
    levers = _levers(mesh.nodes[nodes] - center)
    levers[abs(levers) < 1e-3 * rounding(mesh.nodes)] = 0
    for node, lever in zip(nodes.tolist(), levers.tolist()):
        for axis in axes:
            terms = [(2 * node + axis, -1.0), (reference[axis], 1.0), (reference[2], lever[axis])]
            conditions.constrain(f"the rigid grip at {name}", terms)
    for crack in mesh.cracks:
        mouths = [(crack.left[e, 2 * -e], crack.right[e, 2 * -e]) for e in (0, -1) if crack.right is not None]
        if any(left != right and np.isin([left, right], nodes).all() for left, right in mouths):
            conditions.warnings.append(
                f"the rigid grip at {name} holds both sides of a crack's mouth, which lowers K; a loose pin does not"
            )


def couple_on_average(
    conditions: Conditions, name: str, nodes: Ints, weights: Floats, center: Point, reference: Ints, turns: bool
) -> None:
    """The point has the rigid motion that fits the nodes best, by weighted least squares. It adds no stiffness.

    θ = Σ w r × u / Σ w r², with r from the nodes' centroid. A force on the point spreads as the weights do.
    """
    conditions.grips[name] = reference
    shares, points = weights / weights.sum(), conditions.mesh.nodes[nodes]
    centroid = shares @ points
    levers = _levers(points - centroid)
    rotation = shares[:, None] * levers / (shares @ (levers**2).sum(axis=1))
    unknowns = (2 * nodes[:, None] + np.arange(2)).ravel().tolist()
    conditions.averaged.update(unknowns)
    offset = _levers(center - centroid)
    rows = [shares[:, None] * np.eye(2)[axis] + offset[axis] * rotation for axis in (0, 1)] + [rotation] * turns
    for unknown, row in zip(reference, rows):
        conditions.constrain(f"the coupling at {name}", [(unknown, -1.0), *zip(unknowns, row.ravel())])


def edge_weights(mesh: Mesh, nodes: Ints) -> tuple[Ints, Floats]:
    """The nodes of the element sides that lie among `nodes`, and each one's ∫N ds."""
    rule = edge_rule(mesh, mesh.sides[mesh.flagged(nodes)[mesh.sides].all(axis=1)])
    cloud, places = np.unique(rule.nodes, return_inverse=True)
    return cloud, np.bincount(places.ravel(), (rule.lengths[:, None] @ rule.shapes).ravel()).astype(float)


def _levers(arms: Floats) -> Floats:
    """How far a unit rotation moves the end of each arm."""
    return arms[..., ::-1] * [-1, 1]
