"""Edges that are bonded although their nodes do not match: ties and hanging nodes."""

from typing import NamedTuple

import numpy as np

from _cracktip_base.arrays import Floats, Ints
from meshing.mesh import Mesh, chords_of, flipped
from meshing.polynomials import edge_shapes
from meshing.quad8 import edge_shape, edge_slope

_PAIRS_AT_ONCE = 2_000_000


class Projection(NamedTuple):
    """For each point: the nearest edge, ξ on it, and the distance, which is infinite if no edge faces the point."""

    edges: Ints
    local: Floats
    distances: Floats


def project(nodes: Floats, edges: Ints, points: Floats, headings: Floats | None = None) -> Projection:
    """Onto the nearest of the edges; with `headings` (point, 2), the nearest that runs the opposite way."""
    curves, plane = nodes[edges] @ [1, 1j], points @ [1, 1j]
    nearest, facing = np.zeros(len(points), dtype=np.int64), np.zeros(len(points), dtype=bool)
    starts, chords = curves[:, :2], np.diff(curves, axis=1)
    for part in np.array_split(np.arange(len(points)), 1 + len(points) * len(edges) // _PAIRS_AT_ONCE):
        arms = plane[part, None, None] - starts
        distances = abs(arms - (arms / chords).real.clip(0, 1) * chords).min(axis=2)
        if headings is not None:
            turns = np.angle(chords.sum(axis=1) / (headings[part] @ [1, 1j])[:, None])
            distances[abs(turns) < 0.75 * np.pi] = np.inf
        nearest[part], facing[part] = distances.argmin(axis=1), np.isfinite(distances.min(axis=1))
    arms, local = curves[nearest] - plane[:, None], np.zeros(len(points))
    for _ in range(40):  # at a quarter point Newton's method only halves the distance
        slope = (edge_slope(local) * arms).sum(axis=1)
        local = (local - ((edge_shape(local) * arms).sum(axis=1) / np.where(slope, slope, np.inf)).real).clip(-1, 1)
    return Projection(edges[nearest], local, np.where(facing, abs((edge_shape(local) * arms).sum(axis=1)), np.inf))


def gaps_across(nodes: Floats, edges: Ints, others: Ints) -> Floats:
    """(edge, 3): from each node of the edges to the others that face it, over the edge's length."""
    chords = chords_of(nodes, edges)
    found = project(nodes, others, nodes[edges.ravel()], np.repeat(chords, 3, axis=0))
    return found.distances.reshape(-1, 3) / np.hypot(*chords.T)[:, None]


def bonded_nodes(mesh: Mesh) -> tuple[Ints, Ints, Floats]:
    """Each node that follows an edge, the nodes of that edge, and their shape functions there."""
    width = mesh.order + 1
    if mesh.bond is None:
        return np.zeros(0, dtype=np.int64), np.zeros((0, width), dtype=np.int64), np.zeros((0, width))
    nodes, first = np.unique(mesh.along(mesh.bond.dependent), return_index=True)
    headings = chords_of(mesh.nodes, mesh.bond.dependent)[first // width]
    found = project(mesh.nodes, mesh.bond.master, mesh.nodes[nodes], headings)
    masters = mesh.along(found.edges)
    weights = edge_shapes(mesh.order, found.local[:, None], flipped(found.edges))[:, 0]
    weights[abs(weights) < 1e-9] = 0
    own = (masters != nodes[:, None]).all(axis=1)
    return nodes[own], masters[own], (weights / weights.sum(axis=1, keepdims=True))[own]
