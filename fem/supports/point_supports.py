"""Find the supports at single points that make K depend on the mesh.

In plane elasticity a point has no stiffness: under a force it moves as the logarithm of the element size. That is
harmless only where equilibrium alone gives the force.
"""

import numpy as np
from scipy.linalg import null_space

from _cracktip_base.arrays import Floats
from _cracktip_base.errors import where
from fem.supports.restraints import Restraints
from meshing.mesh import SIDES

_NEGLIGIBLE = 1e-4  # of the sum of all forces
_MOST_NAMED = 5
_MOST_INDEPENDENT = 200  # so many point supports are all taken as redundant


def point_support_warnings(restraints: Restraints, forces: Floats, nodal_forces: Floats, scale: float) -> list[str]:
    """`forces` are those on the held unknowns, and `nodal_forces` those of all supports and constraints."""
    conditions, mesh = restraints.conditions, restraints.conditions.mesh
    constrained = restraints.constrained.copy()
    constrained[list(conditions.averaged)] = False
    restrained = restraints.nodal(restraints.held | constrained)
    sides = mesh.elements[restrained[mesh.elements[:, 4:]].any(axis=(1, 2))][:, SIDES].reshape(-1, 3)
    sides = sides[sides[:, 0] != sides[:, 2]]
    alone = restrained.copy()
    for axis in (0, 1):
        alone[mesh.along(sides[restrained[sides, axis].all(axis=1)]), axis] = False
    supports = {int(u): int(u) // 2 for u in np.flatnonzero(alone & restraints.nodal(restraints.held & ~constrained))}
    supports |= {unknown: node for unknown, node in conditions.inclined.items() if alone[node].all()}
    loaded = {unknown for unknown in supports if abs(forces[unknown]) > _NEGLIGIBLE * scale}
    nodes = {supports[unknown] for unknown in loaded & _redundant(restraints, list(supports))} if loaded else set()
    linked = alone & restraints.nodal(constrained) & (abs(nodal_forces) > _NEGLIGIBLE * scale)
    nodes |= set(np.flatnonzero(linked.any(axis=1)).tolist()) - set(conditions.inclined.values())
    if not nodes:
        return []
    names = [
        f"node {conditions.labels[node]} at {where(mesh.nodes[node])}"
        if node in conditions.labels
        else f"the node at {where(mesh.nodes[node])}"
        for node in sorted(nodes)[:_MOST_NAMED]
    ]
    more = f" and {len(nodes) - len(names):,} more" if len(nodes) > len(names) else ""
    return [
        f"a displacement or redundant support acts at a single point: {', '.join(names)}{more}. A point has no "
        "stiffness, so its force and K change with every refinement, and K_error does not cover that; "
        "hold or move an edge, or apply the force instead"
    ]


def _redundant(restraints: Restraints, unknowns: list[int]) -> set[int]:
    """Those whose reactions can balance each other, or the other supports, with no load at all."""
    released = restraints.held.copy()
    released[unknowns] = False
    if len(unknowns) > _MOST_INDEPENDENT or abs(work := restraints.motions_with(released)[:, unknowns]).sum() < 1e-7:
        return set(unknowns)
    in_balance = abs(null_space(work, 1e-7)) > 1e-6
    return {unknown for unknown, redundant in zip(unknowns, in_balance.any(axis=1)) if redundant}
