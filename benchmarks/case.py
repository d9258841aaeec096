"""The bending case that every code solves, and how it is timed."""

import statistics
import time
from collections.abc import Callable, Sequence

import cracktip as ct
from postproc.tables.table import Cell, Table

W, H, A, STRESS = 50.0, 150.0, 15.0, 500.0
E, NU = 2.1e6, 0.3
MU, LAMBDA = E / (2 * (1 + NU)), E * NU / (1 - NU**2)
K_REFERENCE = 568.684735691  # from the stored reference cases
BENDING = ct.Problem(ct.CenterCrack(W, H, A), ct.Material(E, NU), ct.EdgeStress([0, STRESS]))


def error_of(k: float) -> float:
    return abs(k / K_REFERENCE - 1)


def race(*runners: Callable[[], object], rounds: int = 9) -> list[float]:
    """Median seconds of each runner. They take turns, after a warm-up, so that drift hits all alike."""
    times: list[list[float]] = [[] for _ in runners]
    for _ in range(rounds + 1):
        for runner, taken in zip(runners, times):
            start = time.perf_counter()
            runner()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def report(caption: str, headers: Sequence[str], rows: Sequence[Sequence[Cell]], formats: Sequence[str]) -> None:
    print(Table(caption, headers, rows, formats).text(), end="\n\n", flush=True)
