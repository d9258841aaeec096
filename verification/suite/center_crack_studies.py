"""The three studies of the thesis that docs/verification.md describes, recomputed. W = 50 throughout."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

from postproc.result import Result
from verification import handbook
from verification.comparison import Comparison, Section
from verification.handbook.setups import TALL, Loader
from verification.references import ReferenceCase, mode1_cases, thesis_tables
from verification.solving import solve, solve_many
from verification.weight_functions import chen_albrecht
from verification.weight_functions.methods import CHEN_ALBRECHT_ACCURACY
from verification.weight_functions.numerical import crack_line_stress

LEGEND = (
    "stored: order-8 elements, by another program. weight fn: Chen and Albrecht, fed our crack-line stress. "
    "handbook: Tada, Isida, or Paris and Tada. thesis FE and WF: its finite-element and weight-function values."
)

_PATH_ALLOWANCE, _SETTLED_DIVISIONS = 0.01, 30
_STORED_K, _STORED_ZONE = 1e-4, 5e-4  # the second of a
_PRINTED_K, _PRINTED_CLOSED = 0.012, 0.03  # how far the thesis's finite elements are from the stored values
_STRESS_REFINEMENT = 3


def mesh_study(load: Loader) -> Section:
    """The plain mesh and the path procedure. A quarter model has the half model's answer."""
    printed, comparisons = thesis_tables()["mesh_study"], []
    for a in (15, 35):
        stored = _stored()[f"uniform-a{a}-h{printed['half_height']}"]
        tada = handbook.formula("tada-center").predict(stored.case).K_I[-1]
        for n, row in zip(printed["divisions"], printed[f"K_a{a}"]):
            result = solve(load(stored.case), divisions=n)
            allowance = _PATH_ALLOWANCE if n >= _SETTLED_DIVISIONS else None
            for size, K in zip(printed["path_size"], row):
                beside = partial(Comparison, f"a = {a}, n = {n}", f"K, l = {size}", result.path_integral(size).K)
                comparisons += [beside("stored", stored.K_I[-1], None), beside("handbook", tada, None)]
                comparisons.append(beside("thesis FE", K, allowance))
    return Section("Mesh study: plain mesh and path procedure, tension, h = 150", comparisons, side_by_side=True)


def height_study(load: Loader) -> Section:
    printed = thesis_tables()["height_study"]
    rows = [
        (f"{name}, h = {h:g}", f"{name}-a{printed['half_length']}-h{h:g}", _column(printed[name], i))
        for name in ("uniform", "bending", "quadratic")
        for i, h in enumerate(printed["half_height"])
    ]
    return _study("Height study: a = 15", rows, load)


def length_study(load: Loader) -> Section:
    printed = thesis_tables()["length_study"]
    rows = [
        (f"{name}, a = {a}", f"{name}-a{a}-h{printed['half_height']}{faces}", _column(printed[name], i))
        for name in ("bending", "mixed")
        for i, a in enumerate(printed["half_length"])
        for faces in ("", "-overlap")
    ]
    return _study("Length study: h = 150", rows, load)


def _column(table: dict[str, list[float]], index: int) -> dict[str, float]:
    return {key: values[index] for key, values in table.items() if key != "load"}


@cache
def _stored() -> dict[str, ReferenceCase]:
    return {case.name: case for case in mode1_cases()}


def _study(caption: str, rows: list[tuple[str, str, dict[str, float]]], load: Loader) -> Section:
    """Each row has a label, the name of a stored case, and the thesis's printed values."""
    results = solve_many([load(_stored()[name].case) for _, name, _ in rows])
    stresses: dict[str, Callable[..., Any]] = {}
    comparisons: list[Comparison] = []
    for (label, name, printed), result in zip(rows, results):
        if label not in stresses:
            stresses[label] = crack_line_stress(result.problem, _STRESS_REFINEMENT)
        comparisons += _compare(label, result, _stored()[name], stresses[label], printed)
    return Section(caption, comparisons, side_by_side=True)


def _compare(
    label: str, result: Result, stored: ReferenceCase, stress: Callable[..., Any], printed: dict[str, float]
) -> Iterator[Comparison]:
    plate, closure = stored.case["geometry"], result.problem.contact.method != "none"
    a, width = plate["half_length"], plate["half_width"]
    strip = chen_albrecht(stress, half_width=width, half_length=a, closure=closure)
    accuracy = CHEN_ALBRECHT_ACCURACY if plate["half_height"] >= TALL * width else None
    suffix = "" if closure else "_overlap"

    beside = partial(Comparison, label, "K" if closure else "K, overlap", result.tips[-1].K_I)
    yield beside("stored", stored.K_I[-1], _STORED_K)
    yield beside("weight fn", strip.K_I[-1], accuracy)
    yield beside("thesis FE", printed[f"K_fe{suffix}"], _PRINTED_K, stored.K_I[-1])
    yield beside("thesis WF", printed[f"K_weight{suffix}"], None, stored.K_I[-1])
    for entry in handbook.applicable(stored.case)[:1]:
        expected = entry.predict(stored.case)
        yield beside("handbook", expected.K_I[-1], expected.K_allowance / expected.K_I[-1])

    if closure and "closed_fe" in printed:
        length = sum(end - start for start, end in stored.closed_zones)
        scale = length or a
        beside = partial(Comparison, label, "closed", result.closed_length)
        yield beside("stored", length, _STORED_ZONE * a / scale, scale)
        yield beside("weight fn", strip.closed_length, accuracy, scale)
        yield beside("thesis FE", printed["closed_fe"], _PRINTED_CLOSED, scale)
        yield beside("thesis WF", printed["closed_weight"], None, scale)
