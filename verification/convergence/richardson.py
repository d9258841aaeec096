"""Observed order, Richardson limit and grid convergence index of one quantity on a ladder of meshes.

GCI = Fₛ |f₃ − f₂|/(rᵖ − 1), relative, where r is the last ratio of element sizes (Roache). The safety factor Fₛ is
1.25 in the asymptotic range and 3 outside it.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

HIGHEST_ORDER = 4.0  # of 8-node quads; a higher one is luck, and is not extrapolated with
_SAME_ORDER = 0.25
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Trend:
    """`order` and `limit` are None where the values do not approach a limit from one side.

    `gci` is the relative uncertainty of the finest value. `doubt` says why the ladder is not `asymptotic`.
    """

    values: tuple[float, ...]
    order: float | None
    limit: float | None
    gci: float
    doubt: str | None

    @property
    def asymptotic(self) -> bool:
        return self.doubt is None


def observed_order(parts: Sequence[float], values: Sequence[float]) -> float | None:
    """p in value = limit + C/nᵖ through three points; None unless they approach a limit from one side."""
    earlier, latest = values[1] - values[0], values[2] - values[1]
    if earlier * latest <= 0:
        return None

    def ratio(order: float) -> float:
        coarse, middle, fine = (float(n) ** -order for n in parts)
        return (coarse - middle) / (middle - fine)

    low, high = 1e-3, 12.0
    if not ratio(low) < earlier / latest:
        return None
    while high - low > 1e-6:  # bisection, to keep scipy.optimize out of start-up
        middle = (low + high) / 2
        low, high = (middle, high) if ratio(middle) < earlier / latest else (low, middle)
    return low


def trend_by_order(orders: Sequence[int], values: Sequence[float]) -> Trend:
    """Raising the order p gives C·10^(−d p), but seldom from one side. `order` is then d, the digits gained by each.

    The limit is the last value, and the uncertainty is the last change, or what the one before leads to expect.
    """
    values = tuple(values)
    changes = [abs(after - before) for before, after in pairwise(values)]
    scale = abs(values[-1]) or max(map(abs, values)) or 1.0
    if max(changes[-2:]) <= _ROUNDING * scale:
        return Trend(values, None, values[-1], max(changes[-2:]) / scale, None)
    if changes[-1] >= max(changes[-3:-1]) / 2:
        return Trend(values, None, None, 3 * max(changes[-2:]) / scale, "its changes do not shrink steadily")
    digits = math.log10(max(changes[:-1]) / max(changes[-1], 1e-16 * scale)) / (
        orders[-2] - orders[changes.index(max(changes[:-1]))]
    )
    return Trend(values, digits, values[-1], max(changes[-1], changes[-2] / 10 ** max(digits, 0)) / scale, None)


def trend(parts: Sequence[int], values: Sequence[float], expected_order: float | None = None) -> Trend:
    """From three meshes or more. With only three, the order can be confirmed only by theory's `expected_order`."""
    values = tuple(values)
    earlier, latest = values[-2] - values[-3], values[-1] - values[-2]
    scale, ratio = abs(values[-1]) or max(map(abs, values)), parts[-1] / parts[-2]
    if (change := max(abs(earlier), abs(latest))) <= _ROUNDING * scale:
        return Trend(values, None, values[-1], change / (scale or 1), None)
    order = observed_order(parts[-3:], values[-3:])
    if order is None:
        doubt = "it oscillates" if earlier * latest < 0 else "its changes do not shrink steadily"
        return Trend(values, None, None, 3 * change / min(ratio - 1, 1) / scale, doubt)
    if len(values) > 3:
        before = observed_order(parts[-4:-1], values[-4:-1])
        complaint = f"its order moved from {before:.1f} to {order:.1f}" if before else "only the last three are in line"
    else:
        before, complaint = expected_order, f"a fourth mesh is needed to confirm its order of {order:.1f}"
    steady = before is not None and abs(order - before) <= _SAME_ORDER * max(order, before)
    correction = latest / (ratio ** min(order, HIGHEST_ORDER) - 1)
    # An unconfirmed order may be a lucky one, so the index then assumes no more than the first.
    margin = 1.25 * correction if steady else 3 * latest / (ratio ** min(order, 1) - 1)
    return Trend(values, order, values[-1] + correction, abs(margin) / scale, None if steady else complaint)
