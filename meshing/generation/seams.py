"""Turn the quads that fill an outline into a `Mesh`: open the cracks and name the edges."""

import math
from dataclasses import replace

import numpy as np

from _cracktip_base.arrays import Flags, Floats, Ints
from _cracktip_base.errors import SolveError, where
from meshing.generation.walls import Walls
from meshing.mesh import SIDES, Circle, Crack, Mesh, chords_of, groups_of
from meshing.outline import CrackPath, Curve, Outline
from meshing.refinement.uniform import snap_to_circles


def mesh_with_seams(nodes: Floats, elements: Ints, outline: Outline) -> Mesh:
    sides = elements[:, SIDES].reshape(-1, 3)
    on_crack = np.zeros(len(sides), dtype=bool)
    middles = nodes[sides[:, 1]] @ [1, 1j]
    for line in (curve for crack in outline.cracks for curve in crack.curves):
        on_crack[_along(line, nodes, sides, middles)] = True
    mesh = _opened(nodes, elements, on_crack)
    cracks = tuple(_faces(mesh, path) for path in outline.cracks)

    faces = [face[:, 1] for crack in cracks for face in (crack.left, crack.right) if face is not None]
    edges = mesh.boundary[~mesh.flagged(np.concatenate(faces))[mesh.boundary[:, 1]]]
    nearest = Walls(outline.boundary).distances(mesh.nodes[edges[:, 1]]).argmin(axis=1)
    names = np.array([curve.name for curve in outline.boundary])[nearest]
    edge_sets = {
        name: edges[names == name] for name in dict.fromkeys(c.name for c in outline.boundary) if name != "mirror"
    }
    circles = {c.name: Circle(c.center, math.dist(c.start, c.center)) for c in outline.boundary if c.center}
    return snap_to_circles(replace(mesh, edge_sets=edge_sets, cracks=cracks, mirrors=outline.mirrors, circles=circles))


def _along(line: Curve, nodes: Floats, edges: Ints, middles: np.ndarray) -> Ints:
    """The indices of the edges that lie on the line."""
    near = np.flatnonzero(abs(middles - (complex(*line.start) + complex(*line.end)) / 2) < 0.51 * line.length)
    off = line.distance(nodes[edges[near]]).max(axis=1)
    return near[off < 1e-4 * np.hypot(*chords_of(nodes, edges[near]).T)]


def _opened(nodes: Floats, elements: Ints, on_crack: Flags) -> Mesh:
    """Number the nodes anew: elements share a node only through a chain of shared sides that are not crack."""
    slots = np.arange(elements.size).reshape(-1, 8)[:, SIDES].reshape(-1, 3)
    sides = elements.ravel()[slots]
    collapsed = sides[:, 0] == sides[:, 2]
    joined = np.flatnonzero(~on_crack & ~collapsed)
    joined = joined[np.argsort(sides[joined, 1])]
    shared = sides[joined[1:], 1] == sides[joined[:-1], 1]
    these = np.concatenate([slots[joined[1:][shared]].ravel(), slots[collapsed, :2].ravel()])
    those = np.concatenate([slots[joined[:-1][shared], ::-1].ravel(), slots[collapsed, 1:].ravel()])
    numbers = groups_of(np.column_stack([these, those]), elements.size)
    renumbered = np.empty((numbers.max() + 1, 2))
    renumbered[numbers] = nodes[elements.ravel()]
    return Mesh(renumbered, numbers.reshape(-1, 8))


def _faces(mesh: Mesh, path: CrackPath) -> Crack:
    left, right, middles = [], [], mesh.nodes[mesh.boundary[:, 1]] @ [1, 1j]
    for line in path.curves:
        edges = mesh.boundary[_along(line, mesh.nodes, mesh.boundary, middles)]
        edges = edges[np.argsort(line.nearest(mesh.nodes[edges[:, 1]]))]
        advance = np.diff(line.nearest(mesh.nodes[edges[:, ::2]]))[:, 0]
        if abs(advance[advance > 0].sum() - 1) > 1e-6:
            raise SolveError(f"Gmsh's mesh does not follow the crack from {where(line.start)} to {where(line.end)}")
        left.append(edges[advance > 0])
        right.append(edges[advance < 0, ::-1])
    other = np.vstack(right)
    return Crack(np.vstack(left), other if len(other) else None, path.tips)
