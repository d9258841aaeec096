"""Does the error estimate cover the true error? The stored cases, and random ones against a far finer solve."""

from concurrent.futures import ProcessPoolExecutor

import click
import numpy as np
from case import report
from random_cases import random_problem

import cracktip as ct
from verification.references import mode1_cases

QUANTITIES = ("K at a tip", "T at a tip", "closed zones")
SHARPER = 1e-3  # the finer solve's tolerance over the one that is tried


def ratios(seed: int, tolerance: float) -> tuple[bool, list[float], list[float], list[float]]:
    """Whether the tolerance was met, and estimate over true error for each of the quantities."""
    problem = random_problem(seed)
    try:
        result, truth = (ct.solve(problem, tolerance=each) for each in (tolerance, max(SHARPER * tolerance, 1e-8)))
    except (ct.InputError, ct.SolveError) as error:
        print(f"seed {seed}: {error}", flush=True)
        return False, [], [], []
    if not result.converged:
        print(f"seed {seed}: {result.warnings[-1]}", flush=True)
    closed = 0.1 * max(abs(tip.K_I_overlap) for tip in truth.tips) * all(tip.closed for tip in truth.tips)
    scale = max(closed, *(max(abs(tip.K_I), abs(tip.K_II)) for tip in truth.tips)) or 1
    pairs = list(zip(result.tips, truth.tips))
    k = [(a.K_error, max(abs(a.K_I - b.K_I), abs(a.K_II - b.K_II)) / scale, b.K_error) for a, b in pairs]
    t = [(a.T_error, abs(a.T - b.T), b.T_error) for a, b in pairs]
    zones = [(result.closed_zone_error, zone_miss(result, truth), truth.closed_zone_error + 1e-12)]
    # An error that the finer solve cannot tell from its own shows nothing.
    return result.converged, *(
        [estimate / error for estimate, error, doubt in q if error > doubt] for q in (k, t, zones)
    )


def zone_miss(result: ct.Result, truth: ct.Result) -> float:
    """The longest stretch of a crack that only one of the two has closed."""
    misses = [0.0]
    for first, second in zip(result.cracks, truth.cracks):
        ends = np.sort(np.concatenate([np.ravel(first.closed_zones), np.ravel(second.closed_zones)]))
        misses += (ends[1::2] - ends[::2]).tolist()
    return max(misses)


def stored_cases() -> None:
    rows = []
    for tolerance in (1e-4, 1e-6, 1e-8):
        errors, misses, k, t = [], [], [], []
        for stored in mode1_cases():
            problem = ct.load_case(stored.case)
            result = ct.solve(problem, tolerance=tolerance)
            length = getattr(problem.geometry, problem.geometry.crack_key)
            misses.append(abs(np.subtract(result.closed_zones, stored.closed_zones)).max(initial=0) / length)
            for tip, exact, t_stress in zip(result.tips, stored.K_I, stored.T):
                if exact:
                    errors.append(abs(tip.K_I - exact) / max(map(abs, stored.K_I)))
                    k += [tip.K_error / errors[-1]] if errors[-1] > stored.uncertainty else []
                    t += [tip.T_error / abs(tip.T - t_stress)] if abs(tip.T / t_stress - 1) > 1e-8 else []
        rows.append((tolerance, max(errors), max(misses), min(k), float(np.median(k)), min(t, default=None)))
    headers = ["tolerance", "worst K", "worst zone/a", "least estimate/error of K", "median", "least of T"]
    report("Stored cases", headers, rows, [".0e", ".1e", ".1e", ".2f", ".1f", ".2f"])


@click.command(help=__doc__)
@click.option("--cases", default=1000, show_default=True)
@click.option("--first-seed", default=0, show_default=True)
@click.option("--tolerance", default=1e-4, show_default=True)
def main(cases: int, first_seed: int, tolerance: float) -> None:
    stored_cases()
    seeds = range(first_seed, first_seed + cases)
    with ProcessPoolExecutor() as pool:
        outcomes = list(pool.map(ratios, seeds, [tolerance] * cases))
    rows = []
    for column, name in enumerate(QUANTITIES, 1):
        values = [ratio for outcome in outcomes for ratio in outcome[column]]
        missed = [str(seed) for seed, outcome in zip(seeds, outcomes) if min(outcome[column], default=1) < 1]
        if values:  # a short run may have no closed zone
            rows.append((name, len(values), min(values), float(np.median(values)), " ".join(missed) or "none"))
    met = sum(outcome[0] for outcome in outcomes)
    caption = f"Estimate over true error; {met} of {cases} cases met the tolerance {tolerance:g}"
    report(caption, ["of", "count", "least", "median", "seeds not covered"], rows, ["", "", ".2f", ".1f", ""])


if __name__ == "__main__":
    main()
