"""Halve a mesh again and again along short cuts: nested dissection (George, 1973).

Each part is sorted by several keys, and cut at the median of the one that severs the fewest sides.
"""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from _cracktip_base.arrays import Floats, Ints
from meshing.mesh import Mesh

_MANY_LEVELS = 6
_LANDMARKS = 6


def dissect(mesh: Mesh, levels: int) -> Ints:
    """Each element's part, of 2^levels. The bits of that number, from the highest, tell its side of each cut."""
    count = len(mesh.elements)
    parts = np.zeros(count, dtype=np.int64)
    if not levels:
        return parts
    middles = mesh.elements[:, 4:].ravel()
    slots = np.argsort(middles)
    shared = middles[slots[1:]] == middles[slots[:-1]]
    first, second = slots[1:][shared] // 4, slots[:-1][shared] // 4
    keys = mesh.nodes[mesh.elements[:, :4]].sum(axis=1).T
    if levels >= _MANY_LEVELS:
        keys = np.vstack([keys, keys[0] + keys[1], keys[0] - keys[1], _steps_from_landmarks(mesh, keys)])
    orders, every = np.argsort(keys), np.arange(len(keys))[:, None]
    for level in range(levels):
        # Sixteen bits are sorted by radix, in linear time.
        labels = parts[orders].astype(np.uint16 if level <= 16 else np.int64)
        orders = orders[every, np.argsort(labels, kind="stable")]
        sizes = np.bincount(parts, minlength=2**level)
        upper = np.empty(keys.shape, dtype=bool)
        upper[every, orders] = np.arange(count) >= np.repeat(np.cumsum(sizes) - sizes // 2, sizes)
        cuts = [np.bincount(parts[first[side[first] != side[second]]], minlength=2**level) for side in upper]
        parts = 2 * parts + upper[np.argmin(cuts, axis=0)[parts], np.arange(count)]
        together = parts[first] == parts[second]
        first, second = first[together], second[together]
    return parts


def _steps_from_landmarks(mesh: Mesh, centers: Floats) -> Floats:
    """Distances in elements from some that lie far apart. Unlike straight lines, their contours follow the grading."""
    count = len(mesh.elements)
    size, corners = count + len(mesh.nodes), count + mesh.elements[:, :4].ravel()
    graph = csr_array((np.ones(4 * count), (np.repeat(np.arange(count), 4), corners)), shape=(size, size))
    graph.indices, graph.indptr = graph.indices.astype(np.int32), graph.indptr.astype(np.int32)  # for older SciPy
    graph = graph + graph.T
    ties = (centers[0] - centers[0].min()) / (4 * mesh.size) + (centers[1] - centers[1].min()) / (7 * mesh.size)
    found, nearest = [], -ties
    for _ in range(_LANDMARKS):
        found.append(dijkstra(graph, indices=nearest.argmax(), unweighted=True)[:count].clip(max=size))
        nearest = np.min(found, axis=0)
    return np.array(found) + ties
