"""Against Westergaard's solution for a crack of half length 1 in an infinite plate."""

import numpy as np
import pytest
from plates import BENDING, K_BENDING

import cracktip as ct

MATERIAL = ct.Material(1000, 0.25)


@pytest.fixture(scope="module", params=["quarter", "full"])
def pressed(request):
    return ct.solve(
        ct.Problem(ct.CenterCrack(300, 300, 1), MATERIAL, ct.FacePressure(1)), model=request.param, refinement=6
    )


def test_stress_anywhere(pressed):
    z = np.random.default_rng(0).uniform(-2, 2, (200, 2)) @ [1, 1j]
    z = np.append(z, [1.01 + 0.001j, 1.5])
    root = np.sqrt(z - 1) * np.sqrt(z + 1)
    value, slope = z / root - 1, -1 / root**3
    exact = np.column_stack([value.real - z.imag * slope.imag, value.real + z.imag * slope.imag, -z.imag * slope.real])
    assert pressed.stress_at(np.column_stack([z.real, z.imag])) == pytest.approx(exact, abs=0.01, rel=0.01)


def test_the_opening_is_an_ellipse(pressed):
    (crack,) = pressed.cracks
    assert crack.position[[0, -1]] == pytest.approx([-1, 1])
    assert crack.opening == pytest.approx(4e-3 * np.sqrt(abs(1 - crack.position**2)), abs=1e-6)
    assert pressed.displacement_at((-0.6, 0))[1] == pytest.approx(2e-3 * 0.8, rel=1e-3)
    assert pressed.displacement_at((-0.6, -1e-6))[1] == pytest.approx(-2e-3 * 0.8, rel=1e-3)
    assert pressed.displacement_at((1, 0)) == pytest.approx([-0.75e-3, 0], abs=1e-6)


def test_every_ring_gives_the_same_k_j_and_t(pressed):
    rings = pressed.rings(0)
    assert len(rings) == 4
    for ring in rings:
        assert pytest.approx((np.sqrt(np.pi), np.pi / 1000, -1), rel=1e-3) == (ring.K_I, ring.J, ring.T)


@pytest.mark.parametrize(("point", "cause"), [((301, 0), "outside"), ((1, 0), "crack tip"), ((np.nan, 0), "finite")])
def test_points_without_a_stress_are_refused(pressed, point, cause):
    with pytest.raises(ct.InputError, match=cause):
        pressed.stress_at(point)


def test_rings_that_cross_the_closed_zone_agree():
    assert [ring.K_I for ring in ct.solve(BENDING).rings()] == pytest.approx([K_BENDING] * 4, rel=2e-4)


@pytest.fixture(scope="module")
def lone_crack():
    return ct.solve(ct.Problem(ct.CenterCrack(2000, 2000, 1), MATERIAL, ct.FacePressure(1)), tolerance=1e-7)


def westergaard(points):
    """σ_xx, σ_yy and σ_xy of a crack from −1 to 1 under unit pressure."""
    z = points @ [1, 1j]
    root = np.sqrt(z - 1) * np.sqrt(z + 1)
    value, slope = z / root - 1, -(root**-3) * z.imag
    return np.column_stack([value.real - slope.imag, value.real + slope.imag, -slope.real])


def test_stress_is_the_real_field_right_up_to_the_tip(lone_crack):
    arms = np.outer([1e-6, 1e-3, 0.1, 0.7], np.exp(1j * np.linspace(-3, 3, 12))).ravel()
    points = np.column_stack([1 + arms.real, arms.imag])
    assert (abs(lone_crack.stress_at(points) - westergaard(points)).max(axis=1) * np.sqrt(abs(arms))).max() < 2e-3
    with pytest.raises(ct.InputError, match="crack tip"):
        lone_crack.stress_at((1, 0))


def test_exports_sample_the_real_field(lone_crack):
    grid, crack = lone_crack.to_pyvista(), lone_crack.cracks[0]
    distances = np.hypot(grid.points[:, 0] - 1, grid.points[:, 1])
    near = (distances < 0.5) & (abs(grid.points[:, 1]) > 1e-9)
    misses = abs(grid["stress"][near][:, [0, 1, 3]] - westergaard(grid.points[near, :2])).max(axis=1)
    assert near.sum() > 500
    assert (misses * np.sqrt(distances[near])).max() < 5e-3
    ellipse = 4 / MATERIAL.youngs_modulus * np.sqrt((1 - crack.position**2).clip(0))
    assert crack.opening == pytest.approx(ellipse, abs=1e-5 * ellipse.max())
