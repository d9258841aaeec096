"""Consistent nodal forces, per unit thickness: f_a = ∫ N_a t ds."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from _cracktip_base.arrays import Floats, Ints
from fem.elements.edge_quadrature import EdgeRule, TractionField, adapted_rule, edge_rule
from fem.loads.profiles import Profile
from meshing.geometries.base import Geometry
from meshing.mesh import Mesh

_SQUARE = 1e-3  # the slope that rounded coordinates can give an edge along an axis


@dataclass(frozen=True, eq=False)
class EdgeForces:
    """A traction as forces (panel, point, 2) at the points of a rule."""

    rule: EdgeRule
    forces: Floats


@dataclass(frozen=True, eq=False)
class Loading:
    """The loads of one problem on one mesh."""

    node_count: int
    spread: tuple[EdgeForces, ...]
    point_nodes: Ints
    point_forces: Floats
    warnings: tuple[str, ...] = ()

    @cached_property
    def nodal(self) -> Floats:
        """(node, 2)"""
        total = np.zeros((self.node_count, 2))
        np.add.at(total, self.point_nodes, self.point_forces)
        for load in self.spread:
            np.add.at(total, load.rule.nodes, load.rule.shapes.swapaxes(1, 2) @ load.forces)
        return total


class LoadAssembler:
    """Applies loads to one mesh, sharing the quadrature between load cases."""

    def __init__(self, mesh: Mesh, geometry: Geometry) -> None:
        self.mesh, self.geometry = mesh, geometry
        self._rules: dict[tuple[bytes, int], EdgeRule] = {}

    def on_edges(self, spread: list[EdgeForces], warnings: tuple[str, ...] = ()) -> Loading:
        return Loading(len(self.mesh.nodes), tuple(spread), np.zeros(0, dtype=np.int64), np.zeros((0, 2)), warnings)

    def at_nodes(self, nodes: Ints, forces: Floats) -> Loading:
        """The forces are on the whole thickness."""
        return Loading(len(self.mesh.nodes), (), nodes, forces / self.geometry.thickness)

    def cannot_vary(self, profile: Profile, edges: Ints, axis: int) -> bool:
        """Whether this is a polynomial in a coordinate that is constant along each of the edges."""
        if callable(profile) or not np.atleast_1d(profile)[1:].any():
            return False
        extents = np.ptp(self.mesh.nodes[edges], axis=1).sum(axis=0)
        return bool(extents[axis] < _SQUARE * extents[1 - axis])

    def integrate(self, edges: Ints, profiles: list[Profile], field: TractionField) -> EdgeForces:
        if any(map(callable, profiles)):
            rule = adapted_rule(self.mesh, edges, field)
        else:
            key = edges.tobytes(), 1 + max(len(profile) for profile in profiles if isinstance(profile, tuple)) // 4
            if key not in self._rules:
                self._rules[key] = edge_rule(self.mesh, edges, panels=key[1])
            rule = self._rules[key]
        return EdgeForces(rule, field(rule) * rule.lengths[..., None])
