"""How our own time and memory grow: with contact, size, load cases and cores, and at start-up."""

import math
import re
import subprocess
import sys
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from case import BENDING, race, report

import cracktip as ct


def refinement_for(unknowns: int) -> int:
    return round(10 * math.sqrt(unknowns / ct.solve(BENDING, refinement=10).dofs))


def contact_cost() -> None:
    rows = []
    for unknowns in (10_000, 150_000):
        solve = partial(ct.solve, BENDING, refinement=refinement_for(unknowns))
        runners = [partial(solve, contact=method) for method in ("none", "active-set")]
        without, with_contact = race(*runners, rounds=9 if unknowns < 1e5 else 3)
        rows.append((runners[0]().dofs, without, with_contact, with_contact / without))
    report("Contact", ["unknowns", "without, s", "with, s", "ratio"], rows, ["", ".3f", ".3f", ".2f"])


def _in_own_process(parts: int, rounds: int) -> list[float]:
    """The median unknowns, seconds and peak gigabytes of one solve."""
    runs = [subprocess.check_output([sys.executable, __file__, str(parts)]).split() for _ in range(rounds)]
    return list(np.median(np.array(runs, dtype=float), axis=0))


def _peak_gigabytes() -> float:
    # getrusage would not do: a process inherits its parent's peak.
    (kibibytes,) = re.findall(r"VmHWM:\s*(\d+)", Path("/proc/self/status").read_text())
    return int(kibibytes) * 1024 / 1e9


def size_scaling() -> None:
    small, large = (refinement_for(unknowns) for unknowns in (100_000, 1_000_000))
    (few, short, little), (many, long, much) = _in_own_process(small, rounds=5), _in_own_process(large, rounds=3)
    rows = [(int(few), short, little, None, None), (int(many), long, much, long / short, much / little)]
    headers = ["unknowns", "s", "peak GB", "time ratio", "memory ratio"]
    report("Size, with contact", headers, rows, ["", ".1f", ".2f", ".1f", ".1f"])


def load_cases() -> None:
    rows = []
    for name, means in (("open", np.linspace(500, 600, 100)), ("with closure", np.linspace(-50, 50, 100))):
        problems = [replace(BENDING, load=ct.EdgeStress([mean, 500])) for mean in means]
        one, hundred = race(partial(ct.solve, problems[50]), partial(ct.solve_many, problems), rounds=3)
        rows.append((name, one, hundred, hundred / one))
    report("100 load cases", ["cracks", "one, s", "hundred, s", "ratio"], rows, ["", ".3f", ".3f", ".1f"])


def cores() -> None:
    vary = {"geometry.half_length": np.linspace(5, 35, 200)}
    one, two = race(*(partial(ct.sweep, BENDING, vary, workers=workers) for workers in (1, 2)), rounds=3)
    report(
        "A sweep of 200 crack lengths",
        ["one core, s", "two cores, s", "ratio"],
        [(one, two, one / two)],
        [".1f", ".1f", ".2f"],
    )


def start_up() -> None:
    command = str(Path(sys.executable).with_name("cracktip"))
    lines = {
        'python -c "import numpy, scipy.sparse.linalg"': [sys.executable, "-c", "import numpy, scipy.sparse.linalg"],
        "cracktip --help": [command, "--help"],
        "cracktip solve bending.toml": [command, "solve", str(Path(__file__).parents[1] / "examples" / "bending.toml")],
    }
    times = race(*(partial(subprocess.check_output, line) for line in lines.values()))
    rows = [(name, taken, taken / times[0]) for name, taken in zip(lines, times)]
    report("Whole processes", ["command", "s", "ratio"], rows, ["", ".2f", ".2f"])


if __name__ == "__main__":  # one size in a process of its own, for its peak memory
    ct.solve(BENDING)
    start = time.perf_counter()
    dofs = ct.solve(BENDING, refinement=int(sys.argv[1])).dofs
    print(dofs, time.perf_counter() - start, _peak_gigabytes())
