from dataclasses import replace

import numpy as np
import pytest
from plates import BENDING, CLOSED_END, K_BENDING, K_TENSION, PLATE, STEEL, TENSION

import cracktip as ct
from verification.convergence.richardson import observed_order
from verification.references import mode1_cases


def check_reference(record, tolerance):
    problem = ct.load_case(record.case)
    result = ct.solve(problem, tolerance=tolerance)
    scale, length = max(map(abs, record.K_I)) or 1, getattr(problem.geometry, problem.geometry.crack_key)
    assert result.converged
    assert len(result.tips) == len(record.K_I)
    for tip, expected, t_stress in zip(result.tips, record.K_I, record.T):
        assert abs(tip.K_I - expected) / scale - record.uncertainty <= tip.K_error <= tolerance
        if t_stress is not None:
            stress = max(abs(t_stress), scale / np.sqrt(length))
            assert abs(tip.T - t_stress) - 5e-9 * abs(t_stress) <= tip.T_error <= 30 * tolerance * stress
    assert result.closed_zone_error <= 0.05 * np.sqrt(tolerance) * length
    assert np.ravel(result.closed_zones) == pytest.approx(np.ravel(record.closed_zones), abs=result.closed_zone_error)


@pytest.mark.parametrize("tolerance", [1e-4, 1e-6, 1e-8])
@pytest.mark.parametrize("record", mode1_cases(), ids=lambda record: record.name)
def test_estimates_cover_the_reference_cases(record, tolerance):
    check_reference(record, tolerance)


@pytest.mark.parametrize("height", [0.1, 20])
@pytest.mark.parametrize("length", [0.002, 0.98])
def test_the_corners_of_the_range_need_no_help(length, height):
    result = ct.solve(ct.Problem(ct.CenterCrack(1, height, length), STEEL, ct.EdgeStress([1, 0.3])))
    assert result.converged
    mean = np.mean([tip.K_I for tip in result.tips]) / np.sqrt(np.pi * length)
    if length == 0.002:
        assert mean == pytest.approx(1, abs=1e-3)
    elif height == 20:  # Tada's secant formula, good to 0.1%
        secant = np.sqrt(1 / np.cos(np.pi * length / 2)) * (1 - 0.025 * length**2 + 0.06 * length**4)
        assert mean == pytest.approx(secant, rel=2e-3)


def test_k_converges_at_fourth_order():
    coarse, middle, fine = (ct.solve(TENSION, refinement=parts).tips[1].K_I for parts in (4, 8, 16))
    assert np.log2((coarse - middle) / (middle - fine)) == pytest.approx(4, abs=0.3)
    assert fine == pytest.approx(K_TENSION, rel=3e-6)


def test_a_fixed_mesh_has_no_estimate():
    result = ct.solve(BENDING, refinement=2)
    assert (result.tips[1].K_error, result.closed_zone_error, result.converged) == (None, None, True)


@pytest.mark.parametrize("limit", [800, 2500, 4000])
def test_an_unreachable_tolerance_gives_the_best_result_and_says_so(limit):
    result = ct.solve(replace(BENDING, mesh=ct.MeshSettings(tolerance=1e-8, max_unknowns=limit)))
    assert not result.converged
    assert result.dofs <= limit
    assert "not met" in result.warnings[-1]
    assert pytest.approx(K_BENDING, rel=1e-2) == result.tips[1].K_I


def test_no_load_on_the_crack_gives_zero_without_refining_for_ever():
    result = ct.solve(ct.Problem(ct.CenterCrack(50, 50, 15, angle=90), STEEL, ct.EdgeStress(7)))
    assert [(tip.K_I, tip.K_II, tip.K_error) for tip in result.tips] == [(0, 0, 0)] * 2
    assert [tip.T for tip in result.tips] == pytest.approx([7, 7], rel=1e-4)
    assert result.closed_zones == []


def test_load_cases_solved_together_match_their_references():
    loads = [ct.EdgeStress([0, 500]), ct.EdgeStress([500]), ct.EdgeStress([50, 1000, 50]), ct.EdgeStress([0, -500])]
    problems = [ct.Problem(PLATE, STEEL, load) for load in loads]
    results = ct.solve_many([*problems, replace(BENDING, geometry=ct.CenterCrack(50, 150, 5))])
    expected = [K_BENDING, K_TENSION, 1547.046, K_BENDING, 108.0141]
    assert [max(tip.K_I for tip in result.tips) for result in results] == pytest.approx(expected, rel=1e-4)


def test_load_cases_that_stay_open_share_their_mesh():
    first, second = ct.solve_many([TENSION, replace(TENSION, load=ct.EdgeStress([5, 0, 1]))])
    assert first.mesh is second.mesh


def test_observed_order_on_uneven_ladders():
    assert observed_order([2, 3, 4], [5 + n**-2.5 for n in (2, 3, 4)]) == pytest.approx(2.5, abs=1e-5)
    assert observed_order([1, 2, 3], [1, 2, 1.5]) is None
    assert observed_order([1, 2, 4], [1, 2, 4]) is None


def test_shut_tips_on_a_full_model_do_not_chase_the_noise_in_k_two():
    problem = ct.Problem(ct.CenterCrack(50, 150, 20), STEEL, ct.FacePressure([100, 0, -3000]))
    result = ct.solve(problem, model="full")
    assert result.converged
    assert np.ravel(result.closed_zones) == pytest.approx([-20, -13.04436, 13.04436, 20], abs=result.closed_zone_error)
    assert max(abs(tip.K_II) for tip in result.tips) < 1e-5 * abs(result.tips[0].K_I_overlap)


@pytest.mark.parametrize("ratio", [0.499, 0.499999])
def test_a_nearly_incompressible_plate_does_not_lock(ratio):
    """Under tractions alone, K does not depend on the material."""
    result = ct.solve(replace(BENDING, material=ct.Material(1, ratio, "plane-strain")), tolerance=1e-6)
    assert result.converged
    assert abs(result.tips[1].K_I / K_BENDING - 1) <= result.tips[1].K_error <= 1e-6


def test_rounding_near_the_incompressible_limit_is_in_the_estimate():
    """A clamp's corners get many layers, and each small element adds rounding. K is smooth in ν."""

    def clamped(ratio):
        part = ct.Polygon([(0, 0), (3, 0), (3, 1), (0, 1)], [[(1.4, 0.3), (1.6, 0.6)]])
        material, held = ct.Material(1, ratio, "plane-strain"), ct.Displacement("edge-3", 0, 0)
        return ct.solve(ct.Problem(part, material, ct.Traction("edge-1", shear=1), supports=held), tolerance=1e-7)

    first, second, limit = (clamped(ratio) for ratio in (0.498, 0.499, 0.499999))
    assert not limit.converged
    assert "rounding" in limit.warnings[-1]
    scale = max(max(abs(tip.K_I), abs(tip.K_II)) for tip in limit.tips)
    for a, b, tip in zip(first.tips, second.tips, limit.tips):
        assert abs(tip.K_II - (b.K_II + 0.999 * (b.K_II - a.K_II))) <= tip.K_error * scale


@pytest.mark.parametrize("open_length", [2e-2, 2e-3, 2e-4])
def test_a_crack_that_is_almost_wholly_closed(open_length):
    """In an infinite plate under the pressure x − x₀, the open length is 4(1 − x₀)/3, and K = √(π/8)·length^1.5."""
    size, zero = 300, 1 - 0.75 * open_length
    result = ct.solve(ct.Problem(ct.CenterCrack(size, size, 1), STEEL, ct.FacePressure([-zero, size])))
    assert result.converged
    assert pytest.approx(np.sqrt(np.pi / 8) * open_length**1.5, rel=result.tips[1].K_error + 1e-7) == result.tips[1].K_I
    assert result.closed_zones == [(-1, pytest.approx(1 - open_length, abs=result.closed_zone_error))]


def test_a_tolerance_below_rounding_is_said_to_be_so():
    result = ct.solve(ct.Problem(ct.CenterCrack(300, 300, 1), STEEL, ct.FacePressure([-0.999, 300])), tolerance=1e-8)
    assert not result.converged
    assert "rounding" in result.warnings[-1]
    assert pytest.approx(np.sqrt(np.pi / 8) * (0.004 / 3) ** 1.5, rel=result.tips[1].K_error) == result.tips[1].K_I
    with pytest.raises(ct.InputError, match="at least 1e-08"):
        ct.solve(BENDING, tolerance=1e-9)


@pytest.mark.parametrize("order", [4, 7])
def test_a_fixed_order_has_its_fronts_placed_and_an_estimate(order):
    result = ct.solve(BENDING, order=order)
    assert (result.order, result.converged) == (order, True)
    assert abs(result.tips[1].K_I / K_BENDING - 1) <= result.tips[1].K_error < 10.0 ** (0.5 - order)
    assert result.closed_zones == [(-15, pytest.approx(CLOSED_END, abs=result.closed_zone_error))]


def test_a_fixed_order_meets_a_tolerance_by_cutting():
    result = ct.solve(BENDING, order=4, tolerance=1e-7)
    assert (result.order, result.converged) == (4, True)
    assert abs(result.tips[1].K_I / K_BENDING - 1) <= result.tips[1].K_error <= 1e-7
    with pytest.raises(ct.InputError, match=r"mesh\.order = 3 has no error estimate"):
        ct.solve(BENDING, order=3, tolerance=1e-4)


def test_order_two_is_the_coarsest_fixed_mesh():
    assert ct.solve(BENDING, order=2).tips == ct.solve(BENDING, refinement=1).tips
    assert pytest.approx(K_TENSION, rel=1e-8) == ct.solve(TENSION, order=6, refinement=2).tips[1].K_I


@pytest.mark.parametrize("model", ["half", "full"])
@pytest.mark.parametrize("contact", ["active-set", "penalty"])
def test_a_users_mesh_gets_fans_and_fronts(model, contact, tmp_path):
    ct.export(ct.solve(BENDING, divisions=3, model=model), tmp_path / "plain.msh")
    ends = [ct.Traction(edge, normal=[0, 10]) for edge in ("top", "bottom")[: 1 + (model == "full")]]
    held = [ct.Displacement((50, 150), x=0), *[ct.Displacement("symmetry_y", y=0)] * (model == "half")]
    geometry = ct.MeshGeometry(tmp_path / "plain.msh")
    result = ct.solve(ct.Problem(geometry, STEEL, ends, contact, supports=held), tolerance=1e-6)
    assert result.converged
    assert abs(result.tips[1].K_I / K_BENDING - 1) <= result.tips[1].K_error <= 1e-6
    assert result.closed_zones == [(-15, pytest.approx(CLOSED_END, abs=result.closed_zone_error + 1e-5))]


def wide_plate(cracks, size=400):
    corners = size * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    pull = [ct.Traction(edge, normal=1) for edge in ("edge-0", "edge-2")]
    return ct.Problem(ct.Polygon(corners, cracks), STEEL, pull, supports=ct.Displacement(tuple(corners[0]), 0, 0))


def test_slight_kinks_cost_few_unknowns():
    """A circular arc of half angle α in tension (Cotterell and Rice, 1980), drawn as 32 chords."""
    alpha = 0.3
    turns = np.linspace(-alpha, alpha, 33)
    result = ct.solve(wide_plate([np.column_stack([np.sin(turns), np.cos(turns)])]))
    sin, cos = np.sin(alpha / 2), np.cos(alpha / 2)
    exact = np.sqrt(np.pi * np.sin(alpha)) / 2 * ((1 - sin**2 * cos**2) * cos / (1 + sin**2) + np.cos(1.5 * alpha))
    assert result.converged
    assert result.dofs < 40_000
    assert [tip.K_I for tip in result.tips] == pytest.approx([exact] * 2, rel=5e-3)


@pytest.mark.parametrize("turn", [1e-3, 1e-5])
def test_the_slightest_kink_turns_the_tip_and_gives_k_ii_in_proportion(turn):
    def kinked(angle):
        crack = [(-1, 0), (0.5, 0), (0.5 + 0.5 * np.cos(angle), 0.5 * np.sin(angle))]
        return ct.solve(wide_plate([crack], size=20), tolerance=1e-8).tips[1]

    slight, plain = kinked(turn), kinked(0.01)
    assert slight.direction == pytest.approx((np.cos(turn), np.sin(turn)), abs=1e-10)
    assert pytest.approx(plain.K_II / 0.01, rel=3e-3) == slight.K_II / turn


def test_many_tips_share_their_duals_and_the_estimate_holds():
    """Eight cracks so far apart that each is alone in an infinite plate, to 2e-6."""
    angles = np.linspace(0, 1.2, 8)
    centers = 1500 * (np.arange(8) % 3 - 1 + 1j * (np.arange(8) // 3 - 1))
    ends = centers[:, None] + np.exp(1j * angles)[:, None] * [-1, 1]
    result = ct.solve(wide_plate(np.stack([ends.real, ends.imag], axis=-1), size=4000))
    for tip in result.tips:
        angle = angles[abs(centers - complex(tip.x, tip.y)).argmin()]
        exact = np.cos(angle) * np.array([np.cos(angle), np.sin(angle)])
        assert abs(np.array([tip.K_I, tip.K_II]) / np.sqrt(np.pi) - exact).max() - 2e-6 <= tip.K_error <= 1e-4
