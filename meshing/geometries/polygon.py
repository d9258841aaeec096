"""Any polygon, with round holes and straight or kinked cracks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, pairwise

import numpy as np

from _cracktip_base.arrays import Point
from _cracktip_base.errors import InputError, check_number, check_point, where
from _cracktip_base.inventory import Remarks
from meshing.geometries.base import SMALLEST, DrawnGeometry
from meshing.geometries.mouths import with_mouths_placed
from meshing.mesh import Circle, Mesh
from meshing.outline import CrackPath, Curve, Outline, hole_curves, polygon_curves
from meshing.request import MeshRequest

MAX_CURVES = 500
_SHORTEST_ARC = math.radians(2)


@dataclass(frozen=True)
class Polygon(DrawnGeometry):
    """A plate with the corners `outline`, in either sense.

    Edge i runs from corner i to the next and is named `edge-i`, counting from 0, unless `edge_names` names
    them all; edges may share a name. Holes are (x, y, radius) and are named `hole-0`, `hole-1` and so on.
    A crack is a list of points; an end on the boundary, to the digits given, is a mouth; any other end is a tip.
    """

    outline: Sequence[Point]
    cracks: Sequence[Sequence[Point]]
    holes: Sequence[tuple[float, float, float]] = ()
    edge_names: Sequence[str] = ()
    thickness: float = 1.0

    type_name = "polygon"
    needs_supports = True

    def __post_init__(self) -> None:
        self._check("thickness", above=0)
        for key in ("cracks", "holes", "edge_names"):
            _check_list(f"geometry.{key}", getattr(self, key))
        corners = _points("geometry.outline", self.outline, 3)
        corners = corners[:-1] if corners[0] == corners[-1] else corners
        if not len(self.cracks):
            raise InputError("geometry.cracks is empty: give at least one crack as a list of points")
        cracks = tuple(_points(f"geometry.cracks[{i}]", crack, 2) for i, crack in enumerate(self.cracks))
        holes = tuple(_hole(f"geometry.holes[{i}]", hole) for i, hole in enumerate(self.holes))
        if self.edge_names and len(self.edge_names) != len(corners):
            raise InputError(f"geometry.edge_names has {len(self.edge_names)} names for {len(corners)} edges")
        if reserved := [name for name in self.edge_names if name == "mirror" or name.startswith("hole-")]:
            raise InputError(f"geometry.edge_names: {reserved[0]!r} is reserved; choose another name")
        if (count := len(corners) + 8 * len(holes) + sum(map(len, cracks))) > MAX_CURVES:
            raise InputError(f"the polygon has {count} sides (a hole counts 8); the limit is {MAX_CURVES}")
        for key, value in (("outline", corners), ("cracks", cracks), ("holes", holes)):
            object.__setattr__(self, key, value)
        object.__setattr__(self, "edge_names", tuple(self.edge_names))
        self.drawing()

    @property
    def load_width(self) -> float:
        return 1.0

    @cached_property
    def placed_cracks(self) -> tuple[tuple[tuple[Point, ...], ...], Remarks]:
        """The cracks with their rounded mouths moved onto the boundary, and what there is to say about that."""
        placed = [with_mouths_placed(self._body, points, SMALLEST * self._body.size) for points in self.cracks]
        return tuple(points for points, _ in placed), sum((remarks for _, remarks in placed), Remarks())

    def mesh(self, request: MeshRequest) -> Mesh:
        return replace(super().mesh(request), remarks=self.placed_cracks[1])

    def drawing(self) -> Outline:
        return self._whole

    @cached_property
    def _whole(self) -> Outline:
        gap = SMALLEST * self._body.size
        cracks = tuple(_crack(self._body, points, gap) for points in self.placed_cracks[0])
        for first, second in combinations(cracks, 2):
            if shared := {*first.points} & {*second.points}:
                raise InputError(f"two cracks meet at {where(shared.pop())}; join them into one kinked crack")
        _check_apart([curve for crack in cracks for curve in crack.curves], gap, "cracks")
        return Outline(_jointed_at_mouths(self._body.boundary, cracks), cracks)

    @cached_property
    def _body(self) -> Outline:
        names = self.edge_names or [f"edge-{i}" for i in range(len(self.outline))]
        edges = polygon_curves(self.outline, names)
        if sum(e.start[0] * e.end[1] - e.end[0] * e.start[1] for e in edges) < 0:
            edges = [Curve(edge.end, edge.start, edge.name) for edge in edges]
        plate = Outline(tuple(edges), ())
        gap = SMALLEST * plate.size
        _check_apart(edges, gap, "edges")
        circles = [Circle((x, y), radius) for x, y, radius in self.holes]
        _check_holes(plate, circles, gap)
        holes = [arc for i, circle in enumerate(circles) for arc in hole_curves(circle, f"hole-{i}")]
        return Outline((*edges, *holes), ())


def _jointed_at_mouths(boundary: Sequence[Curve], cracks: Sequence[CrackPath]) -> tuple[Curve, ...]:
    """Where two arcs of a hole meet just beside a mouth, let them meet at it: the sliver between cannot be meshed."""
    mouths = [end for crack in cracks for end in (crack.points[0], crack.points[-1]) if end not in crack.tip_points]
    moved = {}
    for arc in boundary:
        if arc.center is not None:
            radius = math.dist(arc.start, arc.center)
            on_hole = [mouth for mouth in mouths if math.isclose(math.dist(mouth, arc.center), radius)]
            gap, nearest = min(((math.dist(m, arc.start), m) for m in on_hole), default=(math.inf, arc.start))
            if gap < _SHORTEST_ARC * radius:
                moved[arc.start] = nearest
    return tuple(replace(c, start=moved.get(c.start, c.start), end=moved.get(c.end, c.end)) for c in boundary)


def _check_list(key: str, value: object) -> None:
    if not isinstance(value, list | tuple | np.ndarray):
        raise InputError(f"{key} = {value!r}: must be a list")


def _points(key: str, points: Sequence[Point], fewest: int) -> tuple[Point, ...]:
    _check_list(key, points)
    checked = tuple(check_point(f"{key}[{i}]", point) for i, point in enumerate(points))
    if len(set(checked)) < fewest:
        raise InputError(f"{key} = {[list(p) for p in checked]}: needs at least {fewest} different points")
    for start, end in pairwise(checked):
        if start == end:
            raise InputError(f"{key} repeats the point {where(start)}")
    return checked


def _hole(key: str, hole: Sequence[float]) -> tuple[float, float, float]:
    _check_list(key, hole)
    if len(hole) != 3:
        raise InputError(f"{key} = {list(hole)}: must be [x, y, radius]")
    return *check_point(key, hole[:2]), check_number(f"{key} radius", hole[2], above=0)


def _check_holes(plate: Outline, circles: Sequence[Circle], gap: float) -> None:
    for circle in circles:
        center = np.array(circle.center)
        room = min(edge.distance(center) for edge in plate.boundary)
        if not plate.contains(center) or room < circle.radius + gap or circle.radius < gap:
            raise InputError(f"the hole at {where(center)} of radius {circle.radius:g} does not fit inside the outline")
    for first, second in combinations(circles, 2):
        if math.dist(first.center, second.center) < first.radius + second.radius + gap:
            raise InputError(f"the holes at {where(first.center)} and {where(second.center)} overlap")


def _check_apart(lines: Sequence[Curve], gap: float, what: str) -> None:
    for first, second in _close_pairs(lines, lines, gap):
        if first < second and (point := _meeting(lines[first], lines[second], gap)) is not None:
            raise InputError(f"{what} cross or touch at {where(point)}")


def _close_pairs(lines: Sequence[Curve], others: Sequence[Curve], gap: float) -> list[list[int]]:
    """The indices of the curves that may meet. Two lines that run apart from a common end do not."""
    (start, end, reach), (other_start, other_end, other_reach) = (
        np.array([(complex(*c.start), complex(*c.end), c.length / 2) for c in curves]).T for curves in (lines, others)
    )
    start, end, reach = start[:, None], end[:, None], reach[:, None]
    close = abs(start + end - other_start - other_end) / 2 <= (reach + other_reach).real + gap
    chained = (end == other_start) != (start == other_end)
    straight = np.array([curve.center is None for curve in others])
    apart = chained & straight & (((end - start) / (other_end - other_start)).real > 0)
    apart &= np.minimum(reach.real, other_reach.real) > gap
    return np.argwhere(close & ~apart).tolist()


def _meeting(line: Curve, other: Curve, gap: float) -> Point | None:
    """Where a line comes within `gap` of another curve, apart from an end that they share."""
    shared = {line.start, line.end} & {other.start, other.end}
    candidates = [line.start, line.end, other.start, other.end, *other.crossings(line)]
    for point in candidates:
        near_both = max(line.distance(np.array(point)), other.distance(np.array(point))) < gap
        if near_both and all(math.dist(point, end) > gap for end in shared):
            return point
    return line.start if len(shared) == 2 else None


def _crack(body: Outline, points: Sequence[Point], gap: float) -> CrackPath:
    """Move a mouth exactly onto the boundary, and keep the rest of the crack inside it."""
    mouths = [body.on_boundary(np.array(end), gap) for end in (points[0], points[-1])]
    if all(mouths):
        raise InputError(f"the crack from {where(points[0])} to {where(points[-1])} has no tip: both ends are mouths")
    if points[0] == points[-1]:
        raise InputError(f"the crack from {where(points[0])} closes on itself")
    path = CrackPath((mouths[0] or points[0], *points[1:-1], mouths[1] or points[-1]), (not mouths[0], not mouths[1]))
    walls = [body.boundary[i] for i in sorted({i for _, i in _close_pairs(path.curves, body.boundary, gap)})]
    walls = [piece for wall in walls for piece in wall.split(filter(None, mouths), body.slack)]
    for line in path.curves:
        if line.length < gap:
            raise InputError(f"the crack segment at {where(line.start)} is shorter than {gap:g}")
        for wall in walls:
            if (point := _meeting(line, wall, gap)) is not None:
                raise InputError(f"a crack crosses or touches {wall.name} at {where(point)}")
        if not body.contains(line.at(np.array(0.5))):
            raise InputError(f"the crack from {where(line.start)} to {where(line.end)} lies outside the plate")
    return path
