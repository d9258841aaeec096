"""Raise a mesh's order: its elements stay, and each side gains nodes."""

from dataclasses import replace

import numpy as np

from _cracktip_base.arrays import Floats, Ints
from meshing.mesh import Mesh
from meshing.polynomials import edge_knots
from meshing.quad8 import edge_shape
from meshing.refinement.descent import descended, stacked_rows

MAX_ORDER = 12


def unknowns_at(mesh: Mesh, order: int) -> int:
    """The unknowns of the 8-node mesh at this order, those inside the elements included."""
    inside = len(mesh.elements) * (order - 1) ** 2 if order > 2 else 0
    return 2 * (len(mesh.nodes) + len(mesh.sides) * (order - 2) + inside)


def raise_order(mesh: Mesh, order: int) -> Mesh:
    """The old nodes keep their numbers. New nodes of round edges lie on their circles."""
    if order == 2:
        return mesh
    sides, count = mesh.sides, len(mesh.nodes)
    shapes = edge_shape(np.delete(edge_knots(order), [0, order // 2, order]))
    origins = mesh.nodes[sides[:, :1]]
    added = origins + shapes @ (mesh.nodes[sides] - origins)
    rows = np.zeros(count, dtype=np.int64)
    rows[sides[:, 1]] = np.arange(len(sides))
    for name, circle in mesh.circles.items():
        own = rows[mesh.edge_sets[name][:, 1]]
        added[own] = _on_arcs(mesh.nodes[sides[own]] - circle.center, shapes) + circle.center
    side_nodes: Ints = count + rows[:, None] * (order - 2) + np.arange(order - 2)
    nodes = np.vstack([mesh.nodes, added.reshape(-1, 2)])
    raised = replace(mesh, nodes=nodes, side_nodes=side_nodes, lowered=mesh)
    kept = np.arange(count)[:, None], np.ones(1)
    return descended(raised, lambda: stacked_rows(count, kept, (sides[:, None], shapes)))


def _on_arcs(arms: Floats, shapes: Floats) -> Floats:
    """The angle is interpolated, not the position."""
    plane = arms @ [1, 1j]
    turned = plane[:, :1] * np.exp(1j * np.angle(plane / plane[:, :1]) @ shapes.T)
    return np.stack([turned.real, turned.imag], axis=-1)
