"""What must not change K: the model's symmetry, mirroring, rotation, units and the material."""

import pickle
from dataclasses import replace

import numpy as np
import pytest
from plates import BENDING, K_BENDING, STEEL, intensities

import cracktip as ct


def assert_same(first, second, tolerance=2e-4):
    expected = np.array(intensities(first))
    assert np.array(intensities(second)) == pytest.approx(expected, abs=tolerance * abs(expected).max())


@pytest.mark.parametrize(
    ("geometry", "load"),
    [
        (ct.CenterCrack(50, 60, 20), ct.EdgeStress([1, 0, 2])),
        (ct.CenterCrack(50, 150, 20), ct.FacePressure([-100, 0, 3000])),
        (ct.DoubleEdgeCrack(50, 60, 20), ct.FacePressure([3, 0, -4.5])),
        (ct.HoleCracks(10, 20, 2.5, 2), ct.EdgeStress(1)),
    ],
)
def test_full_half_and_quarter_models_agree(geometry, load):
    quarter, *others = (ct.solve(ct.Problem(geometry, STEEL, load), model=m) for m in ("quarter", "half", "full"))
    for other in others:
        assert_same(quarter, other)
        assert np.ravel(other.closed_zones) == pytest.approx(np.ravel(quarter.closed_zones), abs=2e-4 * 20)
        assert [(tip.x, tip.direction) for tip in other.tips] == [(tip.x, tip.direction) for tip in quarter.tips]
    # The tolerance is on K; far from the tips the field is less exact.
    fine = (ct.solve(ct.Problem(geometry, STEEL, load), model=m, tolerance=1e-7) for m in ("quarter", "half", "full"))
    reference, *fields = (result.displacement_at([[-7, -9], [6, 4]]) for result in fine)
    for field in fields:
        assert field == pytest.approx(reference, abs=1e-4 * abs(reference).max())


@pytest.mark.parametrize("geometry", [ct.CompactTension(50, 25, 10), ct.ThreePointBend(10, 40, 4, 5)])
def test_full_and_half_specimens_agree(geometry):
    half, full = (ct.solve(ct.Problem(geometry, STEEL, ct.Force(1000)), model=model) for model in ("half", "full"))
    assert_same(half, full)
    assert (full.compliance, full.mouth_opening) == pytest.approx((half.compliance, half.mouth_opening), rel=3e-4)


def test_mirroring_the_load_swaps_the_tips():
    first = ct.solve(ct.Problem(ct.CenterCrack(50, 80, 15, 10), STEEL, ct.EdgeStress([-50, 500, 100])))
    second = ct.solve(ct.Problem(ct.CenterCrack(50, 80, 15, -10), STEEL, ct.EdgeStress([-50, -500, 100])))
    assert intensities(first)[1] == pytest.approx(intensities(second)[0], rel=1e-4)
    assert np.ravel(first.closed_zones) == pytest.approx(-np.ravel(second.closed_zones)[::-1], abs=5e-3)


@pytest.mark.parametrize(("length", "stress"), [(1e-9, 1e9), (1e-3, 1e6), (1e6, 1e-12)])
def test_any_units_serve(length, stress):
    geometry = ct.CenterCrack(50 * length, 150 * length, 15 * length)
    result = ct.solve(ct.Problem(geometry, ct.Material(2.1e6 * stress, 0.3), ct.EdgeStress([0, 500 * stress])))
    assert result.tips[1].K_I / (stress * length**0.5) == pytest.approx(K_BENDING, rel=1e-4)
    assert result.closed_length / length == pytest.approx(9.8355, abs=5e-3)


@pytest.mark.parametrize("nu", [-0.5, 0, 0.3, 0.49])
def test_plane_strain_keeps_k_and_scales_j(nu):
    tip = ct.solve(replace(BENDING, material=ct.Material(7e4, nu, "plane-strain"))).tips[1]
    assert pytest.approx(K_BENDING, rel=tip.K_error) == tip.K_I
    assert pytest.approx(K_BENDING**2 * (1 - nu**2) / 7e4, rel=5e-4) == tip.J


def turned_plate(degrees, mirror, stress, friction):
    turn = np.exp(1j * np.radians(degrees))

    def placed(*points):
        moved = [complex(x, mirror * y) * turn + (3 - 7j) for x, y in points]
        return [(z.real, z.imag) for z in moved]

    corners, tips = placed((-3, -4), (3, -4), (3, 4), (-3, 4)), placed((-0.6, -0.9), (1.1, 0.4))
    loads = [ct.Traction("edge-0", normal=stress), ct.Traction("edge-2", normal=stress)]
    geometry = ct.Polygon(corners, [tips])
    result = ct.solve(
        ct.Problem(geometry, STEEL, loads, ct.Contact(friction=friction), supports=ct.Displacement(corners[0], 0, 0))
    )
    return [min(result.tips, key=lambda tip: np.hypot(tip.x - x, tip.y - y)) for x, y in tips]


@pytest.mark.parametrize(("stress", "friction"), [(1, 0), (-1, 0.3)])
def test_rotation_keeps_k_and_mirroring_flips_k_two(stress, friction):
    upright = turned_plate(0, 1, stress, friction)
    for degrees, mirror in [(127, 1), (-65, -1)]:
        for before, after in zip(upright, turned_plate(degrees, mirror, stress, friction)):
            assert np.sign(before.K_II) == stress
            assert pytest.approx((before.K_I, mirror * before.K_II), abs=2e-4 * abs(before.K_II)) == (
                after.K_I,
                after.K_II,
            )
            assert pytest.approx((after.K_I**2 + after.K_II**2) / 2.1e6, rel=1e-3) == after.J


def test_problems_and_results_pickle():
    result = pickle.loads(pickle.dumps(ct.solve(BENDING, refinement=2)))
    assert result.problem.geometry == BENDING.geometry
    assert pytest.approx(K_BENDING, rel=1e-3) == result.rings()[-1].K_I
