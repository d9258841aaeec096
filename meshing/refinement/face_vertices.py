"""Put vertices at given places on the crack faces: move the nearest one there, or else cut around it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from _cracktip_base.arrays import Floats, Ints
from meshing.mesh import SIDES, Mesh
from meshing.refinement.fans import local_at
from meshing.refinement.local import clear_of_fans, cut_around, has_original_sides

_LEAST_SHARE = 0.2  # of an edge: a shorter piece needs layers between it and the rest
_LAYER_SHARE = 0.3
_MOST_CUTS = 30
_STRAIGHT, _NEARLY_STRAIGHT = 1e-8, 1e-4  # radians
_LEAST_KEPT = 0.4  # of the area at each corner, when a vertex moves


class FacePlace(NamedTuple):
    """A vertex within `slack` of the place will do."""

    crack: int
    point: complex
    slack: float


def with_vertices(mesh: Mesh, places: Sequence[FacePlace], fixed: Sequence[int] = ()) -> tuple[Mesh, Ints]:
    """The mesh, and its vertices at the places, on both faces. The `fixed` ones do not move."""
    found: list[int] = []
    for place in places:
        for side in ("left", "right")[: 1 + (mesh.cracks[place.crack].right is not None)]:
            mesh, vertex = _with_vertex(mesh, place, side, [*fixed, *found])
            found.append(vertex)
            if mesh.twins[vertex] != vertex:
                found.append(int(mesh.twins[vertex]))
                break
    return mesh, np.array(list(dict.fromkeys(found)), dtype=np.int64)


def _with_vertex(mesh: Mesh, place: FacePlace, side: str, fixed: list[int]) -> tuple[Mesh, int]:
    for _ in range(_MOST_CUTS):
        edges = getattr(mesh.cracks[place.crack], side)
        start, end = (mesh.nodes[edges[:, ::2]] @ [1, 1j]).T
        shares = ((place.point - start) / (end - start)).real.clip(0, 1)
        index = abs(start + shares * (end - start) - place.point).argmin()
        edge, share = (
            (edges[index], shares[index]) if shares[index] < 0.5 + 1e-6 else (edges[index, ::-1], 1 - shares[index])
        )
        beside = (end - start)[(edges == edge[0]).any(axis=1)]
        if edge[0] not in fixed and len(beside) == 2 and _may_move(mesh, edge[0], abs(np.angle(beside[0] / beside[1]))):
            moved: Mesh | None = mesh
            for start_node, _, end_node in {tuple(edge), tuple(mesh.twins[edge])}:
                moved = moved and _moved(moved, start_node, share * (mesh.nodes[end_node] - mesh.nodes[start_node]))
            if moved:
                return moved, int(edge[0])
        if share * abs(end - start)[index] <= place.slack:
            break
        if (cleared := clear_of_fans(mesh, np.append(edge[0], mesh.twins[edge[0]]))) is not mesh:
            mesh = cleared
            continue
        mesh = cut_around(mesh, edge[:1], local_at(mesh.nodes[edge], share if share >= _LEAST_SHARE else _LAYER_SHARE))
    return mesh, int(edge[0])


def _may_move(mesh: Mesh, vertex: int, turn: float) -> bool:
    """A kink stays, and so do the nodes of a user's mesh, on which loads and supports are stated."""
    if mesh.parent_weights is None:
        return turn < _STRAIGHT
    return (
        vertex >= mesh.parent_weights.shape[1]
        and turn < _NEARLY_STRAIGHT
        and not has_original_sides(mesh, np.array([vertex]))[0]
    )


def _moved(mesh: Mesh, vertex: int, step: Floats) -> Mesh | None:
    """None if that would squeeze an element."""
    around = mesh.elements[(mesh.elements[:, :4] == vertex).any(axis=1)]
    sides = around[:, SIDES].reshape(-1, 3)
    sides = np.vstack([sides, sides[:, ::-1]])
    spokes = sides[(sides[:, 0] == vertex) & (sides[:, 2] != vertex)]
    start, middle, end = (mesh.nodes[spokes] @ [1, 1j]).T
    nodes = mesh.nodes.copy()
    nodes[vertex] += step
    nodes[spokes[:, 1]] += abs((end - middle) / (end - start))[:, None] * step
    before, after = (_corner_areas(places[around[:, :4]] @ [1, 1j]) for places in (mesh.nodes, nodes))
    return replace(mesh, nodes=nodes) if (after >= _LEAST_KEPT * before).all() else None


def _corner_areas(corners: np.ndarray) -> Floats:
    sides = corners[:, [1, 2, 3, 0]] - corners
    return (sides[:, [3, 0, 1, 2]].conj() * sides).imag
