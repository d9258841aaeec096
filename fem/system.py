"""One mesh, assembled and factored once, that solves any number of load cases.

Constraints are a change of unknowns, z = T y with T = I + S. The system Tᵀ K T y = Tᵀ f holds the dependent y at zero.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array, vstack

from _cracktip_base.arrays import Floats
from _cracktip_base.errors import InputError, where
from fem.elements.crack_faces import faces_of
from fem.elements.stiffness import Stiffness
from fem.loads.base import assemble_loads
from fem.loads.loading import LoadAssembler, Loading
from fem.materials.isotropic import moduli_of
from fem.problem import Contact, Problem
from fem.solution import FaceState, Solution
from fem.solvers.contact import OPEN, STUCK, States, adjoint_forces, solve_contact
from fem.solvers.equilibrium import check_balance, check_joined, check_magnitude, checked_imbalances
from fem.solvers.factorisation import SINGULAR, Factor
from fem.solvers.heap import keep_heap
from fem.supports.restraints import restraints
from meshing.mesh import Mesh

_MANY_CASES = 30


class Pressed(NamedTuple):
    """Load cases as far as their contact. Arrays are (unknown or contact point, case)."""

    problems: Sequence[Problem]
    loadings: list[Loading]
    applied: Floats
    scales: Floats
    overlapping: Floats
    contact_forces: Floats
    faces: list[tuple[FaceState, ...]]


class System:
    """Takes its material, supports and friction from `problem`. With `tied`, the faces are joined: no crack."""

    def __init__(self, problem: Problem, mesh: Mesh, *, tied: bool = False) -> None:
        keep_heap()
        self.problem, self.mesh, self._tied = problem, mesh, tied
        self.faces = faces_of(mesh)
        self.restraints = restraints(problem.held, mesh)
        self.assembler = LoadAssembler(mesh, problem.geometry)
        if problem.geometry.needs_supports and not problem.held:
            raise InputError(
                f"the body around {where(mesh.nodes.mean(axis=0))} is unsupported and can slide and turn: "
                "add supports (in a deck, *Boundary)"
            )
        if problem.geometry.is_given:
            check_joined(mesh, self.restraints)
        free = ~(self.restraints.held | self.restraints.dependent)
        free[self.restraints.pins] = False
        self._sliding = bool(problem.contact.friction or tied) and any(f.crack.right is not None for f in self.faces)
        self._jumps = self._jump_matrix()
        change, moduli = self.restraints.dependence, moduli_of(problem.material)
        if change is not None:
            change = csr_array(change + diags_array(1.0 * ~self.restraints.dependent))
        try:
            self.stiffness = Stiffness(mesh, lambda _: moduli)
            self._factor = Factor(self.stiffness, free, change)
        except ArithmeticError as error:
            raise InputError(SINGULAR) from error

    def solve(self, problems: Sequence[Problem]) -> list[Solution]:
        """Solve problems that differ from this system's only in their loads."""
        return self.finish(self.press(problems))

    def press(self, problems: Sequence[Problem]) -> Pressed:
        """The first half of `solve`, which already tells where the faces touch."""
        loadings = [assemble_loads(problem.loads, self.assembler) for problem in problems]
        conditions, dofs = self.restraints.conditions, self.mesh.nodes.size
        applied = np.tile(conditions.forces[:, None] / self.problem.geometry.thickness, len(problems))
        applied[:dofs] += np.array([loading.nodal.ravel() for loading in loadings]).T
        prescribed = conditions.values[:, None]
        driving = self._internal_forces(prescribed) if prescribed.any() else prescribed
        scales = abs(applied).sum(axis=0) + abs(driving).sum()
        check_magnitude(scales)
        check_balance(self.mesh, self.restraints, applied, scales)
        overlapping = prescribed + self._solved(self._onto_masters(applied) - driving)
        contacts: list[tuple[Floats, States]] = []
        faces = []
        for problem, free_jumps in zip(problems, (self._jumps @ overlapping).T):
            forces, states = self._contact(problem.contact, free_jumps, contacts[-1][1] if contacts else None)
            contacts.append((forces, states))
            faces.append(
                self._face_states(
                    free_jumps + self._flexibility @ forces if forces.any() else free_jumps, forces, states
                )
            )
        return Pressed(
            problems, loadings, applied, scales, overlapping, np.array([forces for forces, _ in contacts]).T, faces
        )

    def finish(self, pressed: Pressed) -> list[Solution]:
        problems, loadings, applied, scales, overlapping, forces, faces = pressed
        loads, pushes = self._onto_masters(applied), self._spread @ forces
        displacements = overlapping + self._solved(pushes) if pushes.any() else overlapping
        residuals = self._internal_forces(displacements) - loads - pushes
        imbalances = checked_imbalances(self.mesh, self.restraints, residuals, scales)
        displacements, overlapping = np.split(self._centered(np.hstack([displacements, overlapping])), 2)
        on_nodes = self._onto_masters(residuals, sign=-1).T * (self.restraints.held | self.restraints.constrained)
        totals = abs(applied).sum(axis=0) + abs(residuals[self.restraints.held]).sum(axis=0)
        nodal = self.restraints.nodal
        return [
            Solution(
                problem=problem,
                space=self.stiffness.space,
                loading=loadings[i],
                restraints=self.restraints,
                unknowns=displacements[i],
                support_forces=residuals[:, i] * self.restraints.held,
                overlap_displacement=nodal(overlapping[i]),
                reactions=nodal(on_nodes[i]),
                faces=tuple(state.measured(nodal(displacements[i])) for state in faces[i]),
                force_scale=float(totals[i]),
                imbalance=float(imbalances[i]),
            )
            for i, problem in enumerate(problems)
        ]

    def respond(self, forces: Floats, like: Solution | None = None, on_faces: Floats | None = None) -> Floats:
        """The displacements (dof, case) under forces (dof, case), with the supports at rest.

        The faces are free, but for where those of `like` touch: see `adjoint_forces`. `on_faces` (normal or tangential,
        inner point, case) gives their jumps where they touch, and forces on them elsewhere.
        """
        padded = np.zeros((len(self.restraints.held), forces.shape[1]))
        padded[: len(forces)] = forces
        loads = self._onto_masters(padded)
        if like is None or on_faces is None or not any(state.closed.any() for state in like.faces):
            return self._with_dependents(self._solved(loads))[: len(forces)]
        states = np.concatenate([state.states[state.face.inner] for state in like.faces])
        given = on_faces[: 1 + self._sliding].reshape(-1, forces.shape[1])
        pushes = given * np.resize(states == OPEN, len(given))[:, None]
        displacements = self._solved(loads)
        misses = given - self._jumps @ displacements - self._flexibility @ pushes
        contact = like.problem.contact
        pushes += adjoint_forces(
            self._flexibility + np.diag(self._softness(contact)), misses, states, contact.friction * self._sliding
        )
        displacements += self._solved(self._spread @ pushes)
        return self._with_dependents(displacements)[: len(forces)]

    @cached_property
    def _spread(self) -> csc_array:
        """From forces at the contact points to those on the unknowns."""
        return self._jumps.T

    @cached_property
    def _flexibility(self) -> Floats:
        return self._factor.flexibility(self._jumps)

    def _solved(self, forces: Floats) -> Floats:
        if forces.shape[1] < _MANY_CASES:
            return self._factor.solve(forces)
        patterns, mixes = _independent(forces)
        return self._factor.solve(patterns) @ mixes if patterns.size else np.zeros_like(forces)

    def _onto_masters(self, forces: Floats, sign: int = 1) -> Floats:
        """Tᵀf, or with a negative sign its inverse."""
        dependence = self.restraints.dependence
        return forces if dependence is None else forces + sign * (dependence.T @ forces)

    def _with_dependents(self, displacements: Floats) -> Floats:
        dependence = self.restraints.dependence
        return displacements if dependence is None else displacements + dependence @ displacements

    def _jump_matrix(self) -> csr_array:
        dofs = len(self.restraints.held)
        rows = [face.jump_matrix(face.normals, dofs) for face in self.faces]
        if self._sliding:
            rows += [face.jump_matrix(face.tangents * (face.images == 1), dofs) for face in self.faces]
        jumps = rows[0] if len(rows) == 1 else vstack(rows, format="csr")
        if self.restraints.dependence is not None:
            jumps = csr_array(jumps + jumps @ self.restraints.dependence)
            jumps.data[abs(jumps.data) < 1e-9] = 0
            jumps.eliminate_zeros()
        return jumps

    def _contact(self, contact: Contact, free_jumps: Floats, guess: States | None) -> tuple[Floats, States]:
        gaps = np.concatenate([face.initial_gap[face.inner] for face in self.faces])
        jumps = free_jumps + np.pad(gaps, (0, len(free_jumps) - len(gaps)))
        if not self._tied and (contact.method == "none" or jumps[: len(gaps)].min() >= 0):
            return np.zeros(len(jumps)), np.zeros(len(gaps), dtype=np.int8)
        # A jump that the supports prescribe has no flexibility, and takes no part.
        movable = self._flexibility.diagonal() != 0
        if not movable.any():
            return np.zeros(len(jumps)), np.zeros(len(gaps), dtype=np.int8)
        softness = self._softness(contact)
        if self._tied:
            forces = np.linalg.solve(self._flexibility + np.diag(softness), -free_jumps * movable)
            return forces, np.full(len(gaps), STUCK, dtype=np.int8)
        return solve_contact(self._flexibility, jumps * movable, contact.friction * self._sliding, softness, guess)

    def _softness(self, contact: Contact) -> Floats:
        """What is added to the flexibility: a penalty's springs, and a stand-in where it is zero."""
        own = self._flexibility.diagonal()
        softness = (own == 0) * own.max()
        if contact.method == "penalty" and not self._tied:
            stiffness = contact.penalty * self.problem.material.effective_modulus
            springs = []
            for face in self.faces:
                lengths = face.lengths.copy()
                lengths[face.apexes] = lengths[face.apexes + 1]
                springs.append(face.arc[-1] / (stiffness * face.images * lengths[face.inner]))
            softness += np.resize(np.concatenate(springs), len(softness))
        return softness

    def _face_states(self, jumps: Floats, forces: Floats, states: States) -> tuple[FaceState, ...]:
        found, start = [], 0
        for face in self.faces:
            inner = face.inner
            rows = slice(start, start := start + inner.stop - inner.start)
            gap, slip, normal, shear = np.zeros((4, len(face.arc)))
            gap[inner], normal[inner] = face.images * (face.initial_gap[inner] + jumps[rows]), forces[rows]
            if self._sliding:
                slip[inner], shear[inner] = jumps[len(states) :][rows], forces[len(states) :][rows]
            padded = states[rows].take(np.arange(len(normal)) - inner.start, mode="clip")
            found.append(FaceState(face, gap, slip, normal, shear, padded))
        return tuple(found)

    def _internal_forces(self, displacements: Floats) -> Floats:
        return self._onto_masters(self.stiffness.times(self._with_dependents(displacements)))

    def _centered(self, displacements: Floats) -> Floats:
        """(case, unknown), less the free rigid motions, so that the choice of pins does not show."""
        displacements, motions = self._with_dependents(displacements), self.restraints.body_motions
        if len(motions):
            dofs = self.mesh.nodes.size
            weighted = self.stiffness.momenta(motions[:, :dofs].reshape(len(motions), -1, 2)).reshape(-1, dofs)
            shares = np.linalg.solve(weighted @ motions[:, :dofs].T, weighted @ displacements[:dofs])
            displacements = displacements - motions.T @ shares
        return np.ascontiguousarray(displacements.T)


def _independent(forces: Floats) -> tuple[Floats, Floats]:
    """Patterns and mixes whose product is `forces`. Many load cases are mostly mixes of a few patterns."""
    loaded = np.flatnonzero(forces.any(axis=1))
    sizes = abs(forces[loaded]).max(axis=0, initial=1e-300)
    shapes, strengths, mixes = np.linalg.svd(forces[loaded] / sizes, full_matrices=False)
    kept = strengths > 1e-13
    patterns = np.zeros((len(forces), kept.sum()))
    patterns[loaded] = shapes[:, kept] * strengths[kept]
    return patterns, mixes[kept] * sizes
