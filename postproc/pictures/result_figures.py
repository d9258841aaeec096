"""What the pictures of a result show."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from fem.solution import Solution
from postproc.pictures.charts import Figure, Panel, Series
from postproc.pictures.plate import Scene, Window, draw_mesh, draw_stress
from postproc.pictures.sheets import View, sheet
from postproc.quantities import Quantities
from postproc.tables.summary import labelled

_PATH_MULTIPLES = (0.5, 1, 2, 3, 4)  # of the usual size, which is a fifth of the largest
_MOST_ROWS = 8


def result_figure(result: Quantities, solution: Solution, kind: str, tip: int) -> Figure:
    result = _without_rounding(result, solution)
    crack = _crack_of(result, tip)
    rows: list[list[View]]
    if kind == "rings":
        rows = [[_ring_panel(result, tip)]]
    elif kind == "opening":
        shown = range(len(result.cracks)) if len(result.cracks) <= _MOST_ROWS else [crack]
        rows = [[_opening_panel(result, index), _pressure_panel(result, index)] for index in shown]
    else:
        units = (labelled(result, "", quantity) for quantity in ("length", "stress"))
        scene = Scene(solution, result.cracks, _window(result, tip, crack), *units)
        draw = draw_mesh if kind == "mesh" else draw_stress
        rows = [[partial(draw, scene=scene, close_up=close_up) for close_up in (False, True)]]
        if kind == "overview":
            rows[0].insert(0, partial(draw_mesh, scene=scene, close_up=False))
            rows.append([_opening_panel(result, crack), _pressure_panel(result, crack), _ring_panel(result, tip)])
    return sheet(rows, result.problem.title)


def _without_rounding(result: Quantities, solution: Solution) -> Quantities:
    """Faces that neither open nor press, as under a load along the crack, would fill their axes with noise."""
    noise = 1e-10 * abs(solution.overlap_displacement).max()
    cracks = []
    for crack in result.cracks:
        idle = max(abs(jump).max() for jump in (crack.opening, crack.overlap_opening, crack.slip)) < noise
        zero = np.zeros_like(crack.position)
        still = replace(crack, opening=zero, overlap_opening=zero, slip=zero, pressure=zero, shear=zero)
        cracks.append(still if idle else crack)
    return replace(result, cracks=cracks)


def _crack_of(result: Quantities, tip: int) -> int:
    point = result.tips[tip].x, result.tips[tip].y
    return int(np.argmin([np.hypot(*(crack.points[[0, -1]] - point).T).min() for crack in result.cracks]))


def _window(result: Quantities, tip: int, index: int) -> Window:
    """Around the tip; wide enough for the whole crack if part of it is closed."""
    crack, found = result.cracks[index], result.tips[tip]
    if crack.closed_zones:
        low, high = crack.points.min(axis=0), crack.points.max(axis=0)
        return Window((low + high) / 2, 0.75 * float((high - low).max()), f"Crack of tip {tip}")
    half_width = min(0.4 * float(np.ptp(crack.position)), 3 * result.rings(tip)[-1].radius)
    return Window(np.array([found.x, found.y]), half_width, f"Tip {tip}")


def _along_crack(result: Quantities, index: int, title: str, y_label: str, series: list[Series]) -> Panel:
    crack = result.cracks[index]
    return Panel(
        labelled(result, "x" if crack.on_axis else "arc length", "length"),
        y_label,
        series,
        f"{title}, crack {index}" if len(result.cracks) > 1 else title,
        spans=crack.closed_zones,
        span_label="closed zone",
    )


def _opening_panel(result: Quantities, index: int) -> Panel:
    crack = result.cracks[index]
    series = [Series("without contact", crack.position, crack.overlap_opening)]
    if result.problem.contact.method != "none":
        series.insert(0, Series("with contact", crack.position, crack.opening))
    if abs(crack.slip).max() > 1e-3 * abs(crack.overlap_opening).max():
        series.append(Series("slip", crack.position, crack.slip))
    return _along_crack(result, index, "Opening", labelled(result, "opening", "length"), series)


def _pressure_panel(result: Quantities, index: int) -> Panel:
    crack = result.cracks[index]
    series = [Series("pressure" if crack.shear.any() else "", crack.position, crack.pressure)]
    if crack.shear.any():
        series.append(Series("friction", crack.position, crack.shear))
    series.append(Series("", crack.position[[0, -1]], [0, 0], "guide"))
    title = "Contact pressure" if crack.pressure.any() else "No contact pressure"
    return _along_crack(result, index, title, labelled(result, "contact pressure", "stress"), series)


def _ring_panel(result: Quantities, tip: int) -> Panel:
    found, rings = result.tips[tip], result.rings(tip)
    radii, modulus = [ring.radius for ring in rings], result.problem.material.effective_modulus
    series = [
        Series("interaction integral", radii, [math.hypot(ring.K_I, ring.K_II) for ring in rings], "both"),
        Series("domain J", radii, [math.sqrt(abs(ring.J) * modulus) for ring in rings], "both"),
    ][found.notch :]  # a notch's K is from J alone
    reported, reach = math.hypot(found.K_I, found.K_II), radii[-1]
    if reported and (usual := result.usual_path_size(tip)):
        sizes = [multiple * usual for multiple in _PATH_MULTIPLES]
        series.append(Series("path J", sizes, [abs(result.path_integral(size, tip).K) for size in sizes], "both"))
        reach = max(reach, sizes[-1])
    series.append(Series("reported", [0, reach], [reported, reported], "guide"))
    return Panel(
        labelled(result, "ring radius or path size", "length"),
        labelled(result, "|K|", "intensity"),
        series,
        f"K at tip {tip}" + ", which is closed" * found.closed,
    )
