"""Random problems, on which the error estimate is tried."""

import numpy as np

import cracktip as ct


def random_problem(seed: int) -> ct.Problem:
    """Two in three are plates, and the rest polygons."""
    rng = np.random.default_rng(seed)
    if rng.random() < 2 / 3:
        return _plate(rng)
    while True:
        try:
            return _polygon(rng)
        except ct.InputError:  # its cracks, holes and edges cross
            continue


def _material(rng: np.random.Generator) -> ct.Material:
    if rng.random() < 0.1:
        return ct.Material(1, 0.5 - 10 ** rng.uniform(-6, -2), "plane-strain")
    return ct.Material(1, rng.uniform(0, 0.45), str(rng.choice(["plane-stress", "plane-strain"])))


def _plate(rng: np.random.Generator) -> ct.Problem:
    """Five geometries, a/W from 0.002 to 0.98, h/W from 0.1 to 20, loads up to degree 4, some with friction."""
    height = 10 ** rng.uniform(-1, 1.3)
    length = rng.choice([10 ** rng.uniform(-2.7, -0.5), rng.uniform(0.1, 0.98), rng.uniform(0.1, 0.7)])
    offset, radius = rng.uniform(-0.9, 0.9) * (1 - length), min(1, height) * rng.uniform(0.05, 0.6)
    tall, angle = max(height, 1.05 * length), rng.uniform(-60, 60)
    shapes = [
        (ct.CenterCrack(1, height, length), 0),
        (ct.CenterCrack(1, height, length, offset), offset),
        (ct.EdgeCrack(1, height, length), 0),
        (ct.DoubleEdgeCrack(1, height, length), 1),
        (ct.HoleCracks(1, height, radius, length * (1 - radius), int(rng.integers(1, 3))), radius),
        (ct.CenterCrack(1, tall, length, angle=angle), 0),
        (ct.EdgeCrack(1, tall, length, angle), 0),
    ]
    geometry, center = shapes[rng.choice(len(shapes), p=np.array([4, 2, 2, 1, 1, 1, 1]) / 12)]
    profile = np.polynomial.Polynomial(rng.normal(size=rng.integers(1, 6))) + 0.2
    over_crack = profile(np.polynomial.Polynomial([-center, 1]) / (1 if center > 0.99 else length))
    load = ct.EdgeStress(profile.coef) if rng.random() < 0.55 else ct.FacePressure(over_crack.coef)
    friction = 0 if geometry.mirror_axes else rng.choice([0, rng.uniform(0, 0.8)])
    contact = ct.Contact("none" if rng.random() < 0.15 and not friction else "active-set", friction)
    return ct.Problem(geometry, _material(rng), load, contact)


def _polygon(rng: np.random.Generator) -> ct.Problem:
    """Four to nine corners, some re-entrant; a clamped edge; up to two cracks, with kinks; perhaps a hole."""
    count = int(rng.integers(4, 10))
    corners = rng.uniform(0.5, 1, count) * np.exp(
        2j * np.pi * (np.arange(count) + rng.uniform(-0.3, 0.3, count)) / count
    )
    cracks = []
    for _ in range(rng.choice([1, 1, 2])):
        start, heading = complex(*rng.uniform(-0.4, 0.4, 2)), rng.uniform(0, 2 * np.pi)
        if rng.random() < 0.4:
            edge = rng.integers(1, count)
            side = corners[(edge + 1) % count] - corners[edge]
            start, heading = corners[edge] + rng.uniform(0.2, 0.8) * side, np.angle(side) + rng.uniform(0.7, 2.4)
        turns = heading + np.cumsum([0, *rng.uniform(-0.9, 0.9, rng.choice([0, 0, 1, 2]))])
        cracks.append(start + np.cumsum([0, *(rng.uniform(0.05, 0.35, len(turns)) * np.exp(1j * turns))]))
    holes = [(*rng.uniform(-0.4, 0.4, 2), rng.uniform(0.04, 0.2))] * (rng.random() < 0.4)
    outline, *paths = ([(z.real, z.imag) for z in points.tolist()] for points in (corners, *cracks))
    loads = [ct.Traction(f"edge-{count // 2}", normal=rng.normal(0.5), shear=rng.normal(0, 0.3))]
    if rng.random() < 0.2:
        loads.append(ct.PointForce(outline[-1], *rng.normal(0, 0.2, 2)))
    if holes and rng.random() < 0.5:
        loads.append(ct.PinForce("hole-0", *rng.normal(0, 0.3, 2)))
    contact = ct.Contact(friction=rng.choice([0, rng.uniform(0, 0.8)]))
    return ct.Problem(
        ct.Polygon(outline, paths, holes), _material(rng), loads, contact, supports=ct.Displacement("edge-0", 0, 0)
    )
