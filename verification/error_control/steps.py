"""One solve: on a mesh as it is, or on one that may be cut until its tips have room for a ring."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from _cracktip_base.errors import InputError
from fem.problem import Problem
from fem.solvers.blas_threads import one_blas_thread
from fem.system import Pressed, System
from meshing.mesh import Mesh
from meshing.refinement.local import cut_around
from meshing.refinement.order import raise_order, unknowns_at
from meshing.refinement.uniform import subdivide
from postproc.integrals.tips import CoarseMeshError
from postproc.tip_evaluation import TipEvaluation, evaluate_tips
from verification.error_control.estimate import Estimate

_MOST_CUTS = 12


@dataclass(frozen=True, eq=False)
class Plan:
    mesh: Mesh  # of 8-node quads
    order: int


@dataclass(frozen=True, eq=False)
class Outcome:
    evaluation: TipEvaluation
    estimate: Estimate | None = None
    shortfall: str | None = None  # why the tolerance is not met


@one_blas_thread()
def solve_on_mesh(problems: Sequence[Problem], mesh: Mesh) -> list[TipEvaluation]:
    """Solve load cases of one model on one mesh."""
    return evaluate_tips(System(problems[0], mesh).solve(problems))


def solve_plan(
    problems: Sequence[Problem], plan: Plan, system: System | None = None, pressed: Pressed | None = None
) -> tuple[Plan, System, list[TipEvaluation]]:
    """Also returns the plan as it was solved. A `system` and its `pressed` cases save that much of the work."""
    limit = problems[0].mesh.max_unknowns
    for _ in range(_MOST_CUTS):
        system = system or System(problems[0], raise_order(plan.mesh, plan.order))
        try:
            return plan, system, evaluate_tips(system.finish(pressed or system.press(problems)))
        except CoarseMeshError as error:
            blunt, too_coarse = any(any(crack.notches) for crack in plan.mesh.cracks), error
            finer = subdivide(plan.mesh, 2) if blunt else cut_around(plan.mesh, np.array(error.nodes), 0.5)
        plan, system, pressed = Plan(finer, plan.order), None, None
        if unknowns_at(plan.mesh, plan.order) > limit:
            break
    raise InputError(f"{too_coarse}, on every mesh within mesh.max_unknowns = {limit:,}")


def check_fit(plan: Plan, limit: int) -> None:
    if (needed := unknowns_at(plan.mesh, plan.order)) > limit:
        raise InputError(
            f"mesh.max_unknowns = {limit}: must be at least {needed}, the coarsest mesh at order {plan.order}"
        )
