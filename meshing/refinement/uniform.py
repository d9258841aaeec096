"""Subdivide every element evenly in its own coordinates, which keeps grading and quarter points."""

from dataclasses import replace

import numpy as np

from _cracktip_base.arrays import Ints
from _cracktip_base.errors import InputError
from meshing.mesh import MAX_UNKNOWNS, QUAD, SIDES, TRIANGLE, Bond, Crack, Mesh
from meshing.quad8 import NODE_COORDINATES, edge_shape, kinds_of, shape
from meshing.refinement.descent import descended, stacked_rows, traced

REFINEMENTS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)  # to try in turn


def unknowns_after(mesh: Mesh, parts: int) -> int:
    """The unknowns of `subdivide(mesh, parts)`, without building it."""
    sides = (4 * len(mesh.elements) - (mesh.elements[:, 0] == mesh.elements[:, 3]).sum() + len(mesh.boundary)) // 2
    return 2 * int(len(mesh.nodes) + sides * 2 * (parts - 1) + len(mesh.elements) * (parts - 1) * (3 * parts - 1))


def check_size(unknowns: int, cause: str) -> None:
    if unknowns > MAX_UNKNOWNS:
        raise InputError(f"{cause} gives {unknowns:,} unknowns; the limit is {MAX_UNKNOWNS:,}")


def subdivide(mesh: Mesh, parts: int) -> Mesh:
    """Cut each element into `parts` × `parts`. The old nodes keep their numbers."""
    check_size(unknowns_after(mesh, parts), f"mesh.refinement = {parts}")
    if parts == 1:
        return mesh
    sides = _Sides(mesh, parts)
    last = 2 * parts
    xi, eta = np.meshgrid(np.arange(last + 1), np.arange(last + 1), indexing="ij")
    interior = (xi % last > 0) & (eta % last > 0) & (xi * eta % 2 == 0)
    count, per_element = len(mesh.elements), int(interior.sum())

    grid = np.zeros((count, last + 1, last + 1), dtype=np.int64)
    grid[:, interior] = sides.node_count + np.arange(count * per_element).reshape(count, -1)
    rims = sides.nodes_along(mesh.elements[:, SIDES].reshape(-1, 3)).reshape(count, 4, -1)
    grid[:, :, 0], grid[:, -1, :], grid[:, ::-1, -1], grid[:, 0, ::-1] = rims.swapaxes(0, 1)
    places = child_places(parts)
    elements = grid[:, places[..., 0], places[..., 1]].reshape(-1, 8)

    local = np.stack([xi[interior], eta[interior]], axis=-1) / parts - 1
    kinds = np.asarray(kinds_of(mesh, slice(None)))[..., None]
    weights = stacked_rows(
        len(mesh.nodes),
        (np.arange(len(mesh.nodes))[:, None], np.ones(1)),
        (sides.edges[:, None], edge_shape(sides.added / parts - 1)),
        (mesh.elements[:, None], shape(local, kinds)),
    )
    child = replace(
        traced(mesh) if mesh.parent_weights is None else mesh,
        nodes=weights @ mesh.nodes,
        elements=elements,
        edge_sets={name: sides.split(edges) for name, edges in mesh.edge_sets.items()},
        cracks=tuple(sides.split_crack(crack) for crack in mesh.cracks),
        kinds=None if mesh.kinds is None else _child_kinds(mesh.kinds, elements),
        bond=mesh.bond and Bond(sides.split(mesh.bond.dependent), sides.split(mesh.bond.master)),
    )
    return snap_to_circles(descended(child, lambda: weights))


def child_places(parts: int) -> Ints:
    """(child, node, 2): where the nodes of an element's children stand in it, from 0 to 2·parts."""
    return 2 * np.indices((parts, parts)).reshape(2, -1).T[:, None] + 1 + NODE_COORDINATES.astype(np.int64)


def snap_to_circles(mesh: Mesh) -> Mesh:
    """Move the nodes of round edges onto their circles."""
    if not mesh.circles:
        return mesh
    nodes = mesh.nodes.copy()
    for name, circle in mesh.circles.items():
        on_circle = np.unique(mesh.edge_sets[name])
        arms = nodes[on_circle] - circle.center
        nodes[on_circle] = circle.center + circle.radius * arms / np.hypot(*arms.T)[:, None]
    return replace(mesh, nodes=nodes)


class _Sides:
    """Numbers the nodes added on each side, which its middle node identifies."""

    def __init__(self, mesh: Mesh, parts: int) -> None:
        self.edges = mesh.sides
        self.added = np.delete(np.arange(1, 2 * parts), parts - 1)
        self.node_count = len(mesh.nodes) + len(self.edges) * len(self.added)
        self._rows = np.empty((len(self.edges), 2 * parts + 1), dtype=np.int64)
        self._rows[:, ::parts] = self.edges
        self._rows[:, self.added] = np.arange(len(mesh.nodes), self.node_count).reshape(len(self.edges), -1)

    def nodes_along(self, edges: Ints) -> Ints:
        rows = self._rows[np.searchsorted(self.edges[:, 1], edges[:, 1]).clip(max=len(self.edges) - 1)]
        rows = np.where(rows[:, :1] == edges[:, :1], rows, rows[:, ::-1])
        return np.where(edges[:, :1] == edges[:, 2:], edges[:, :1], rows)

    def split(self, edges: Ints) -> Ints:
        rows = self.nodes_along(edges)
        return np.stack([rows[:, :-2:2], rows[:, 1::2], rows[:, 2::2]], axis=-1).reshape(-1, 3)

    def split_crack(self, crack: Crack) -> Crack:
        return replace(
            crack, left=self.split(crack.left), right=None if crack.right is None else self.split(crack.right)
        )


def _child_kinds(kinds: Ints, children: Ints) -> Ints:
    copied = np.repeat(kinds, len(children) // len(kinds))
    return np.where((copied == TRIANGLE) & (children[:, 0] != children[:, 3]), QUAD, copied)
