"""Distances between many points and many curves at once."""

from collections.abc import Sequence

import numpy as np

from _cracktip_base.arrays import Floats, Ints
from meshing.outline import Curve


class Walls:
    def __init__(self, curves: Sequence[Curve]) -> None:
        self.curves = curves
        self.starts, self.ends = np.array([(complex(*c.start), complex(*c.end)) for c in curves]).T
        self._are_arcs = np.array([curve.center is not None for curve in curves])

    def chord_distances(self, points: Floats, which: Ints | slice = slice(None)) -> Floats:
        """(point, curve), with each arc taken as its chord."""
        arms, chords = (points @ [1, 1j])[:, None] - self.starts[which], (self.ends - self.starts)[which]
        return abs(arms - (arms / chords).real.clip(0, 1) * chords)

    def distances(self, points: Floats, which: Ints | slice = slice(None)) -> Floats:
        found = self.chord_distances(points, which)
        for column in np.flatnonzero(self._are_arcs[which]):
            found[:, column] = self.curves[np.arange(len(self.curves))[which][column]].distance(points)
        return found
