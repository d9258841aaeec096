"""Trace a refined mesh back to the user's, on whose nodes the supports and sets are stated."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array, eye_array

from _cracktip_base.arrays import Flags, Floats, Ints
from meshing.mesh import Mesh

Origin = tuple[Ints, Floats]  # the old nodes that a node is interpolated from, and their weights


def traced(mesh: Mesh) -> Mesh:
    """The mesh as the parent of those that will be made from it."""
    return replace(mesh, parent_weights=eye_array(len(mesh.nodes), format="csr"))


def descended(child: Mesh, weights: Callable[[], csr_array]) -> Mesh:
    """Bring up to date the sets and `parent_weights` that a child took over. `weights` give its nodes from the old."""
    if child.parent_weights is None and not child.node_sets:
        return child
    step = weights()
    return replace(
        child,
        node_sets={name: np.flatnonzero(inherited(step, nodes)) for name, nodes in child.node_sets.items()},
        parent_weights=step if child.parent_weights is None else step @ child.parent_weights,
    )


def inherited(parent_weights: csr_array, parent_nodes: Ints) -> Flags:
    """The nodes that are interpolated from `parent_nodes` alone."""
    others = np.ones(parent_weights.shape[1])
    others[parent_nodes] = 0
    return abs(parent_weights) @ others < 1e-12


def weights_of(origins: dict[int, Origin], before: int, after: int) -> csr_array:
    """For a step that adds or moves the nodes in `origins`, and leaves the others."""
    kept = np.setdiff1d(np.arange(before), list(origins))
    rows = np.concatenate([kept, np.repeat(list(origins), [len(parents) for parents, _ in origins.values()])])
    columns, values = (np.concatenate(parts) for parts in zip((kept, np.ones(len(kept))), *origins.values()))
    return csr_array((values, (rows, columns)), shape=(after, before))


def stacked_rows(width: int, *blocks: tuple[Ints, Floats]) -> csr_array:
    """A sparse matrix from blocks of (columns, values) that broadcast; the last axis is one row."""
    pairs = [np.broadcast_arrays(columns, values) for columns, values in blocks]
    lengths = np.concatenate([np.full(c.size // c.shape[-1], c.shape[-1]) for c, _ in pairs])
    columns, values = (np.concatenate([pair[i].ravel() for pair in pairs]) for i in (0, 1))
    return csr_array((values, columns, np.concatenate([[0], np.cumsum(lengths)])), shape=(len(lengths), width))
