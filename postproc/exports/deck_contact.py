"""The contact that was found, frozen so that a linear step repeats it."""

import numpy as np

from _cracktip_base.arrays import Flags
from fem.solution import Solution
from meshing.readers.abaqus.cards import RESUME, SKIP
from postproc.exports.deck_lines import card, equation, force_card, own, row

_NOTE = [
    "** The closed zone is frozen as cracktip found it: touching nodes are tied normal to the faces, and friction",
    "** or a penalty acts as nodal forces. That holds for these loads only, or for all of them times one positive",
    "** factor if the faces start without a gap. cracktip skips these lines and finds the contact anew.",
]


def contact_lines(solution: Solution, held: Flags) -> tuple[list[str], list[str]]:
    """The lines that go before the step, and those inside it."""
    forces, equations, stops = np.zeros(solution.dofs), [], []
    exact = solution.problem.contact.method == "active-set"
    for state in solution.faces:
        face, inner = state.face, state.face.inner
        gaps, pressing = face.jump_matrix(face.normals, solution.dofs), state.normal_forces[inner].copy()
        for point in np.flatnonzero((pressing != 0) & (face.initial_gap[inner] == 0) & exact):
            terms = slice(*gaps.indptr[point : point + 2])
            dofs, weights = gaps.indices[terms], gaps.data[terms]
            order = np.lexsort((-abs(weights), ~np.isin(dofs // 2, face.own.nodes[inner][point])))
            if held[first := dofs[order[0]]]:
                continue  # the first term is eliminated, which a held one cannot be
            if len(dofs) == 1:
                stops.append(row(first // 2 + 1, first % 2 + 1, first % 2 + 1))
            else:
                equations += equation([(dofs[i] // 2 + 1, dofs[i] % 2 + 1, weights[i]) for i in order])
            pressing[point] = 0
        slips = face.jump_matrix(face.tangents, solution.dofs)
        forces += gaps.T @ pressing + slips.T @ state.shear_forces[inner]
    in_step = [*card("*Boundary", stops), *force_card(forces.reshape(-1, 2) * solution.problem.geometry.thickness)]
    return _skipped(card("*Equation", equations)), _skipped(in_step) + _reminder(solution)


def _skipped(lines: list[str]) -> list[str]:
    return [*_NOTE, SKIP, *lines, RESUME] if lines else []


def _reminder(solution: Solution) -> list[str]:
    """A deck is read with exact frictionless contact unless the user says otherwise."""
    contact = solution.problem.contact
    if not any(state.closed.any() or state.gap.min() < -1e-6 * abs(state.gap).max() for state in solution.faces):
        return []
    if contact.method == "active-set" and not contact.friction:
        return []
    settings = f"method = {contact.method}" + f", friction = {contact.friction:g}" * bool(contact.friction)
    settings += f", penalty = {contact.penalty:g}" * (contact.method == "penalty")
    return own(["*Warning", f"this deck was written for [contact] {settings}; a deck cannot set that, so you must"])
