"""Time to a K within a tolerance with closure, meshing included, in a warm process."""

import os
import re
import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from types import ModuleType
from typing import Any

import peer_ngsolve
import peer_skfem
from case import BENDING, error_of, race, report

import cracktip as ct

NGSOLVE_TIGHT = 6, 0.9, 10  # layers, size and order: about its fastest setting that meets 1e-6


def best_setting(peer: ModuleType) -> tuple[float, ...]:
    """The peer's fastest setting that meets 1e-4. It is told the true K, so it pays for no estimate.

    The next finer setting must meet it too, so that an error which merely changes sign does not count.
    """
    candidates = []
    for chain in peer.CHAINS:
        good = [error_of(peer.solve(*setting)[0]) <= 1e-4 for setting in chain]
        candidates += [setting for setting, now, after in zip(chain, good, good[1:]) if now and after][:1]
    times = race(*(partial(peer.solve, *setting) for setting in candidates), rounds=3)
    return min(zip(times, candidates))[1]


def ours(**settings: Any) -> tuple[float, int]:
    result = ct.solve(BENDING, **settings)
    return result.tips[1].K_I, result.dofs


def against_peers() -> None:
    at_default = {
        "scikit-fem": partial(peer_skfem.solve, *best_setting(peer_skfem)),
        "NGSolve, 2 threads": partial(peer_ngsolve.solve, *best_setting(peer_ngsolve)),
    }
    at_tight = {"NGSolve, 2 threads": partial(peer_ngsolve.solve, *NGSOLVE_TIGHT)}
    for tolerance, theirs in ((1e-4, at_default), (1e-6, at_tight)):
        runners = {"cracktip": partial(ours, tolerance=tolerance), **theirs}
        times, answers = race(*runners.values(), rounds=15), [runner() for runner in runners.values()]
        rows = [
            (name, unknowns, error_of(k), 1e3 * time, time / times[0])
            for name, (k, unknowns), time in zip(runners, answers, times)
        ]
        headers = ["code", "unknowns", "error of K", "ms", "÷ cracktip"]
        report(f"Bending with closure, to {tolerance:g}", headers, rows, ["", "", ".0e", ".0f", ".2f"])


def against_calculix() -> None:
    if not shutil.which("ccx"):
        print("CalculiX (ccx) is not installed, so it is left out.\n")
        return
    with tempfile.TemporaryDirectory() as folder:
        result = ct.solve(BENDING, refinement=3, contact="none")
        deck = Path(folder, "job.inp")
        ct.export(result, deck)
        # Displacements are all that K needs, so CalculiX is spared its other output.
        requests = re.compile(r"^\*(EL|NODE) (FILE|PRINT).*\n.*\n", re.IGNORECASE | re.MULTILINE)
        lean = re.sub(r"(?i)\*END STEP", "*NODE FILE\nU\n*END STEP", requests.sub("", deck.read_text()))
        deck.write_text(lean)

        def calculix(threads: int) -> None:
            environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
            run = subprocess.run(["ccx", "job"], cwd=folder, env=environment, capture_output=True, check=True)
            assert b"Job finished" in run.stdout

        own, *theirs = race(partial(ours, refinement=3), partial(calculix, 1), partial(calculix, 2))
    times = {"cracktip: mesh, contact and K": own, "CalculiX: linear solve only": min(theirs)}
    rows = [(name, 1e3 * time, time / own) for name, time in times.items()]
    report(f"The same mesh of {result.dofs:,} unknowns", ["code", "ms", "÷ cracktip"], rows, ["", ".0f", ".2f"])
