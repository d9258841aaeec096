"""The forces of the supports, and the motion of the grips."""

import math
from dataclasses import dataclass

from _cracktip_base.arrays import Point
from fem.solution import Solution


@dataclass(frozen=True)
class GripResult:
    """How a grip or reference node moves, and what acts on it. The rotation is in degrees, anticlockwise."""

    x: float
    y: float
    rotation: float
    force_x: float
    force_y: float
    moment: float


def reactions(solution: Solution) -> dict[str, Point]:
    """The force of each support on the modelled body."""
    forces = solution.support_forces * solution.problem.geometry.thickness
    supports = solution.restraints.conditions.reactions
    totals = {name: (forces[unknowns, None] * directions).T for name, (unknowns, directions) in supports.items()}
    return {name: (float(x.sum()), float(y.sum())) for name, (x, y) in totals.items()}


def grips(solution: Solution) -> dict[str, GripResult]:
    conditions, found = solution.restraints.conditions, {}
    forces = solution.support_forces.copy()
    forces[: solution.displacement.size] += solution.loading.nodal.ravel()
    forces = (forces * solution.problem.geometry.thickness + conditions.forces) * conditions.scales
    for name, unknowns in conditions.grips.items():
        x, y, rotation = (solution.unknowns[unknowns] / conditions.scales[unknowns] + 0.0).tolist()
        found[name] = GripResult(x, y, math.degrees(rotation), *forces[unknowns].tolist())
    return found
