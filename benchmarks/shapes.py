"""How the time of a default solve grows with the kinks, sides and cracks of a polygon, and what a life takes."""

from functools import partial

import numpy as np
from case import race, report

import cracktip as ct

STEEL = ct.Material(2.1e5, 0.3)
SQUARE = [(-1, -1), (1, -1), (1, 1), (-1, 1)]


def _solve_square(cracks: np.ndarray, stress: float = 1.0) -> ct.Result:
    geometry = ct.Polygon(SQUARE, np.stack([cracks.real, cracks.imag], axis=-1))
    loads = [ct.Traction(edge, normal=stress) for edge in ("edge-0", "edge-2")]
    return ct.solve(ct.Problem(geometry, STEEL, loads, supports=ct.Displacement(SQUARE[0], 0, 0)))


def segments(count: int) -> ct.Result:
    """A parabola drawn as so many chords. One is a straight crack."""
    x = np.linspace(-0.5, 0.5, count + 1)
    return _solve_square((x + 0.3j * x**2)[None])


def sides(count: int) -> ct.Result:
    turns = np.arange(count) * 2 * np.pi / count
    disc = ct.Polygon(
        np.column_stack([np.cos(turns), np.sin(turns)]), [[(-0.3, 0), (0.3, 0)]], edge_names=["rim"] * count
    )
    return ct.solve(ct.Problem(disc, STEEL, ct.Traction("rim", normal=1), supports=ct.Displacement((1, 0), 0, 0)))


def cracks(count: int, stress: float = 1.0) -> ct.Result:
    """On a grid, each half as long as its cell is wide."""
    across, index = int(np.ceil(np.sqrt(count))), np.arange(count)
    centers = (2 * (index % across + 1j * (index // across)) + 1 + 1j) / across - 1 - 1j
    halves = 0.5 / across * np.exp(1j * np.random.default_rng(1).uniform(-0.7, 0.7, count))
    return _solve_square(centers[:, None] + halves[:, None] * [-1, 1], stress)


def polygons() -> None:
    rows = []
    families = [("segments", segments, 1, 32), ("sides", sides, 48, 480), ("open cracks", cracks, 3, 30)]
    for name, solve, few, many in [*families, ("closed cracks", partial(cracks, stress=-1), 3, 30)]:
        short, long = race(partial(solve, few), partial(solve, many), rounds=5)
        rows.append((f"{many} {name} ÷ {few}", solve(many).dofs, short, long, long / short))
    report("Polygons", ["", "unknowns", "few, s", "many, s", "ratio"], rows, ["", "", ".3f", ".3f", ".1f"])


def lives() -> None:
    """Residual stress that closes the crack, for part of the cycle, once it has grown some way."""
    cases = {
        "no closure": (ct.CenterCrack(50, 150, 5), [0]),
        "the tips close": (ct.CenterCrack(50, 150, 5), [20, 0, -500]),
        "the mouth closes": (ct.EdgeCrack(50, 150, 3), [-40, 400]),
    }
    rows = []
    for name, (geometry, residual) in cases.items():
        problem = ct.Problem(geometry, STEEL, [ct.EdgeStress(100), ct.FacePressure(residual)])
        life = partial(ct.life, problem, C=1e-12, m=3, load_ratio=0.1, final_length=25)
        one, whole = race(partial(ct.solve, problem), life, rounds=3)
        rows.append((name, life().solves, whole, whole / one))
    report("Lives", ["", "solves", "s", "÷ one solve"], rows, ["", "", ".2f", ".0f"])
