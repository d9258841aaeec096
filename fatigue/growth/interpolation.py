"""An expensive K from a few evaluations, with the error checked."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from _cracktip_base.arrays import Floats
from fatigue.errors import FatigueError, number

_FINEST = 2**17
_MAX_NODES = 500
# A kink just inside the end of a panel shows at the nearest checked node as only 35/128 of the error it causes.
_SAFETY = 4
_TO_POWERS = np.linalg.inv(np.vander(np.arange(5.0), increasing=True))


def _quartic_weights(position: ArrayLike) -> Floats:
    """Weights of the values at 0, 1, 2, 3 and 4 in the quartic through them."""
    return np.power.outer(position, np.arange(5)) @ _TO_POWERS


_MIDPOINT_WEIGHTS = _quartic_weights(np.arange(4) + 0.5)


class InterpolatedK:
    """A cheap stand-in for an expensive K(a), which may return one value or an array of them.

    K/√a is interpolated in ln a. A panel has nine nodes; it is accepted when the quartic through five of them predicts
    the other four within a quarter of `tolerance`, relative to the largest |K| at each, and halved otherwise, which
    also corners the kink where closure starts. All nine then serve. Panels are made only where values are asked for.
    `k` itself should be ten times as accurate as `tolerance`.

    `error` is the largest error estimate of a panel used, and `evaluations` the number of calls of `k` so far.
    """

    def __init__(self, k: Callable[[float], ArrayLike], shortest: float, longest: float, tolerance: float = 1e-3):
        self._k = k
        self._shortest = number("shortest", shortest, above=0)
        self._longest = number("longest", longest, above=shortest)
        self._tolerance = number("tolerance", tolerance, above=0, below=0.1)
        self._nodes: dict[int, Floats] = {}
        self._panels: dict[tuple[int, int], tuple[Floats, float]] = {}
        self.error = 0.0

    @property
    def evaluations(self) -> int:
        return len(self._nodes)

    def __call__(self, length: float) -> Floats:
        if not self._shortest * (1 - 1e-12) <= length <= self._longest * (1 + 1e-12):
            raise FatigueError(f"length = {length:.6g}: must be from {self._shortest:.6g} to {self._longest:.6g}")
        position = _FINEST * math.log(length / self._shortest) / math.log(self._longest / self._shortest)
        start, size = 0, _FINEST
        while True:
            values, miss = self._panel(start, size)
            size //= 2
            if position >= start + size:
                start, values = start + size, values[4:]
            if miss <= self._tolerance:
                self.error = max(self.error, miss)
                return _quartic_weights(4 * (position - start) / size) @ values[:5] * math.sqrt(length)
            if size < 8 or self.evaluations > _MAX_NODES:
                raise FatigueError(
                    f"K cannot be interpolated within {self._tolerance:g} near length {length:.6g} (it misses by "
                    f"{miss:.2g} after {self.evaluations} evaluations): K jumps there, or is less accurate than that"
                )

    def _panel(self, start: int, size: int) -> tuple[Floats, float]:
        if (start, size) not in self._panels:
            values = self._smoothest(np.array([self._node(i) for i in range(start, start + size + 1, size // 8)]))
            table = values.reshape(9, -1)
            misses = np.abs(_MIDPOINT_WEIGHTS @ table[::2] - table[1::2]).max(axis=1)
            # Where K itself passes through zero no relative error can be met, so the scale has a floor.
            floor = 0.01 * max(
                np.abs(values).max(), np.abs(self._node(0)).max(), np.abs(self._node(_FINEST // 2)).max()
            )
            scales = np.maximum(self._sizes(table[1::2]).max(axis=1), floor or 1.0)
            self._panels[start, size] = values, _SAFETY * float((misses / scales).max())
        return self._panels[start, size]

    def _smoothest(self, values: Floats) -> Floats:
        """What to interpolate, given the values at a panel's nodes."""
        return values

    def _sizes(self, values: Floats) -> Floats:
        """What errors are relative to."""
        return np.abs(values)

    def _node(self, index: int) -> Floats:
        if index not in self._nodes:
            length = min(self._shortest * (self._longest / self._shortest) ** (index / _FINEST), self._longest)
            self._nodes[index] = finite_k(self._k(length), f"length {length:.6g}") / math.sqrt(length)
        return self._nodes[index]


def finite_k(value: ArrayLike, place: str) -> Floats:
    """Return what a K function gave, if it is real and finite."""
    k = np.asarray(value)
    if k.dtype.kind not in "fiu" or not np.isfinite(k).all():
        raise FatigueError(f"K = {k} at {place}: must be a finite number; is the crack beyond the ligament?")
    return k.astype(float)


def across_levels(k: Callable[[float], Floats], levels: Floats, tolerance: float) -> Floats:
    """K at each of many rising load factors, from few evaluations.

    K is linear in the load except where contact changes, so a span of levels is filled by straight lines once its
    middle lies on its chord, within `tolerance` of the largest |K|.
    """
    last = len(levels) - 1
    known = {0: k(float(levels[0])), last: k(float(levels[last]))}
    allowed = tolerance * max(np.abs(known[0]).max(), np.abs(known[last]).max())
    spans = [(0, last)]
    while spans:
        low, high = spans.pop()
        if high - low > 1:
            shares = (levels[low + 1 : high] - levels[low]) / (levels[high] - levels[low])
            nearest = int(np.abs(shares - 0.5).argmin())
            middle = low + 1 + nearest
            known[middle] = k(float(levels[middle]))
            if np.abs(known[low] + shares[nearest] * (known[high] - known[low]) - known[middle]).max() > allowed:
                spans += [(low, middle), (middle, high)]
    solved = sorted(known)
    values = np.array([known[index] for index in solved])
    if len(solved) == len(levels):
        return values
    return np.apply_along_axis(lambda tip: np.interp(levels, levels[solved], tip), 0, values)
