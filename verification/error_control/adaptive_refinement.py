"""Raise the order until the estimated errors are within tolerance."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from _cracktip_base.arrays import Floats
from _cracktip_base.errors import SolveError
from fem.discretisation import starting_mesh
from fem.problem import DEFAULT_TOLERANCE, LEAST_ESTIMATED_ORDER, Problem
from fem.solution import FaceState
from fem.system import Pressed, System
from meshing.quad8 import inverted_element
from meshing.refinement.order import raise_order, unknowns_at
from postproc.tip_evaluation import TipEvaluation
from verification.error_control.estimate import Estimate, crack_length, estimate_errors, zone_tolerance
from verification.error_control.needs import Needs, first_fronts, hidden_places, needs_of
from verification.error_control.plan import HIGHEST_ORDER, next_plan, with_contact
from verification.error_control.steps import Outcome, Plan, check_fit, solve_plan

T_TOLERANCES = 25  # T at an open tip is held to so many tolerances of |T| or K/√a
_FIRST_ORDER, _FEW_ELEMENTS = 5, 150  # on so few, an order more costs less than a second solve
_MOST_STEPS, _PATIENCE = 30, 6  # solves in all, and without progress
DEBUG = False


def refine(problems: Sequence[Problem], tolerance: float) -> list[Outcome]:
    """Load cases share their meshes until contact gives one of them fronts of its own."""
    control = _Control(problems, tolerance)
    waiting = list(control.start())
    while waiting:
        waiting += control.step(*waiting.pop())
    return [progress.outcome(tolerance) for progress in control.progress]


@dataclass
class _Progress:
    """Of one load case."""

    best: Outcome | None = None
    excess: float = math.inf  # the error of the best, in tolerances
    steps: int = 0
    stalled: int = 0
    obstacle: str = "by any finer mesh that was tried"

    def goes_on(self, outcome: Outcome, estimate: Estimate, allowed: Floats, zone: float, unseen: bool) -> bool:
        """`unseen` says that a zone may hide between the contact points."""
        excess = max((estimate.totals / allowed).max(), estimate.zones / zone)
        if DEBUG:
            s = outcome.evaluation.solution
            print(
                f"p={s.mesh.order} e={len(s.mesh.elements)} n={s.dofs} el={(estimate.elements.sum(1) / allowed).max():.2g} ct={(estimate.contact / allowed).max():.2g} z={estimate.zones / zone:.2g} hid={len(estimate.hidden)}",
                outcome.evaluation.intensities.ravel().round(9).tolist(),
                [round(float(f.arc), 7) for _, f in outcome.evaluation.fronts][:8],
            )
        self.steps += 1
        self.stalled = 0 if excess < 0.8 * self.excess else self.stalled + 1
        # A finer mesh may show a zone that the best one missed, and then that one's estimate was too low.
        if excess <= max(self.excess, 1) or not self._agrees(outcome, estimate):
            self.best, self.excess = outcome, excess
        if (estimate.rounding > 0.9 * allowed).any() and (
            estimate.totals <= np.maximum(2 * estimate.rounding, allowed)
        ).all():
            self.obstacle = "because rounding limits a K that is so small a part of the load's effect"
            return False
        return (excess > 1 or unseen) and self.steps < _MOST_STEPS and self.stalled < _PATIENCE

    def _agrees(self, outcome: Outcome, estimate: Estimate) -> bool:
        assert self.best is not None and self.best.estimate is not None  # noqa: PT018
        change = abs(outcome.evaluation.intensities - self.best.evaluation.intensities).max(axis=1)
        return bool((change <= (estimate.tips + self.best.estimate.tips) * estimate.scale).all())

    def outcome(self, tolerance: float) -> Outcome:
        best = self.best
        assert best is not None
        if self.excess <= 1:
            return best
        if (estimate := best.estimate) is None:
            fault = f"an error estimate needs order {LEAST_ESTIMATED_ORDER}"
        elif estimate.tips.max() > tolerance:
            fault = f"the estimated error of K is {estimate.tips.max():.1e}"
        elif estimate.zones > zone_tolerance(best.evaluation, tolerance):
            fault = f"an end of a closed zone is uncertain by {estimate.zones:.1e}"
        else:
            fault = f"the estimated error of T is {estimate.t_stress.max():.1e}"
        return replace(best, shortfall=f"the tolerance {tolerance:g} is not met {self.obstacle}: {fault}")


class _Control:
    def __init__(self, problems: Sequence[Problem], tolerance: float) -> None:
        settings = problems[0].mesh
        self.problems, self.tolerance, self.limit = problems, tolerance, settings.max_unknowns
        self.orders = [settings.order] if settings.order else list(range(LEAST_ESTIMATED_ORDER, HIGHEST_ORDER + 1))
        self.progress = [_Progress() for _ in problems]

    def start(self) -> Iterator[tuple[Plan, list[int]]]:
        """The first step. Where the limit leaves no room for an estimate, a lower order still gives a K."""
        mesh = starting_mesh(self.problems)
        first = _FIRST_ORDER if len(mesh.elements) < _FEW_ELEMENTS else LEAST_ESTIMATED_ORDER
        orders = self.orders if len(self.orders) == 1 else range(first, 1, -1)
        plan = Plan(mesh, next((order for order in orders if unknowns_at(mesh, order) <= self.limit), orders[-1]))
        check_fit(plan, self.limit)
        system = System(self.problems[0], raise_order(mesh, plan.order))
        pressed = system.press(self.problems)
        # Without fans at its fronts a solution is no use, so the rest of its work is saved.
        fanned = [self._fanned(plan, faces) for faces in pressed.faces]
        if all(fanned):
            yield from ((following, [index]) for index, following in enumerate(fanned) if following)
        else:
            yield from self.step(plan, list(range(len(self.problems))), system, pressed)

    def _fanned(self, plan: Plan, faces: Sequence[FaceState]) -> Plan | None:
        places = first_fronts(self.problems[0], faces) if plan.order >= LEAST_ESTIMATED_ORDER else []
        if not places or inverted_element(mesh := with_contact(plan.mesh, places)) is not None:
            return None
        order = plan.order + max(round(math.log10(DEFAULT_TOLERANCE / self.tolerance) * 0.7), 0)
        fanned = Plan(mesh, min(order, self.orders[-1]))
        return fanned if unknowns_at(mesh, fanned.order) <= self.limit else None

    def step(self, plan: Plan, members: list[int], system: System | None = None, pressed: Pressed | None = None) -> Iterator[tuple[Plan, list[int]]]:
        """Solve, and yield the next plans for the cases that need one."""
        try:
            plan, system, evaluations = solve_plan([self.problems[index] for index in members], plan, system, pressed)
        except SolveError as error:
            if self.progress[members[0]].best is None:
                raise
            self._blame(members, f"because a finer mesh could not be solved ({error})")
            return
        together: dict[int, Needs] = {}
        for index, evaluation in zip(members, evaluations):
            progress = self.progress[index]
            if plan.order < LEAST_ESTIMATED_ORDER:
                progress.best = Outcome(evaluation)
                self._blame([index])
                continue
            estimate = estimate_errors(system, evaluation)
            allowed, zone = self._allowed(evaluation, estimate), zone_tolerance(evaluation, self.tolerance)
            unseen = hidden_places(evaluation, estimate, self.tolerance)
            if progress.goes_on(Outcome(evaluation, estimate), estimate, allowed, zone, bool(unseen)):
                needs = needs_of(evaluation, estimate, allowed, self.tolerance, progress.stalled)
                if needs.fronts or needs.doubts:
                    yield from self._following(plan, {index: needs})
                else:
                    together[index] = needs
        if together:
            yield from self._following(plan, together)

    def _following(self, plan: Plan, needs: dict[int, Needs]) -> Iterator[tuple[Plan, list[int]]]:
        """The next plan, at a lower order if only that fits; none if it would bring no more unknowns."""
        following = next_plan(plan, list(needs.values()), self.orders, self.limit)
        if unknowns_at(following.mesh, following.order) > self.limit:
            self._blame(list(needs))
            fitting = [order for order in self.orders if unknowns_at(following.mesh, order) <= self.limit]
            if not fitting or unknowns_at(following.mesh, fitting[-1]) <= unknowns_at(plan.mesh, plan.order):
                return
            following = replace(following, order=fitting[-1])
        yield following, list(needs)

    def _blame(self, members: list[int], obstacle: str = "") -> None:
        for index in members:
            self.progress[index].obstacle = obstacle or f"within mesh.max_unknowns = {self.limit:,}"

    def _allowed(self, evaluation: TipEvaluation, estimate: Estimate) -> Floats:
        """The error that each quantity may have. T at a closed tip holds up nothing."""
        stress = estimate.scale / math.sqrt(crack_length(evaluation))
        allowed = np.full((len(evaluation.rings), 3), self.tolerance * estimate.scale or math.inf)
        for row, ring, closed in zip(allowed, evaluation.rings, evaluation.closed):
            size = 0.0 if closed else max(stress, abs(ring.intensities(evaluation.solution)[2]))
            row[2] = T_TOLERANCES * self.tolerance * size or math.inf
        return allowed.ravel()
