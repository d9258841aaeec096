from dataclasses import replace

import numpy as np
import pytest
from plates import BENDING, CLOSED_END, K_BENDING, STEEL, TENSION

import cracktip as ct
from postproc.closure import parabola_root
from postproc.integrals.path import PathTable
from verification.references import thesis_tables

# The thesis's worked example: x, y, w, σx, σy, σxy, ∂u_x/∂x, ∂u_y/∂x.
WORKED = np.array(
    [
        [21, 0, 1.2289e-2, 18.451, 231.82, 0.0092048, -2.4366e-5, 0],
        [21, 6, 1.3092e-2, -6.6996, 232.43, -0.75145, -3.6385e-5, 1.6695e-5],
        [15, 6, 6.2760e-3, -12.786, 148.24, -34.426, -2.7257e-5, -1.8310e-5],
        [9, 6, 1.9292e-4, 0.32133, 27.841, -1.6398, -3.8521e-6, 2.3107e-5],
        [9, 0, 9.0269e-4, -93.798, -0.010678, 0.13654, -4.4676e-5, 1.3004e-5],
    ]
)


def test_the_worked_example():
    energy, work = PathTable(WORKED[:, :2], WORKED[:, 2], WORKED[:, 3:6], WORKED[:, 6:]).terms()
    assert (energy, work, energy - work) == pytest.approx((0.072855, -0.0040991, 0.076954), abs=1.5e-6)
    assert np.sqrt(2 * (energy - work) * 2.1e6) == pytest.approx(568.51, abs=0.01)


def test_the_thesis_parabola():
    assert parabola_root(np.array([9, 9.5, 10]), np.array([7.802e-6, 4.945e-5, 1.122e-4])) == pytest.approx(
        8.86, abs=0.01
    )
    assert ct.solve(BENDING, divisions=15).parabola_zones() == [(-15, pytest.approx(CLOSED_END, abs=0.6))]


@pytest.mark.parametrize("length", [15, 35])
def test_the_plain_mesh_returns_the_thesis_mesh_study(length):
    study = thesis_tables()["mesh_study"]
    result = ct.solve(replace(TENSION, geometry=ct.CenterCrack(50, 150, length)), divisions=30)
    found = [result.path_integral(size).K for size in study["path_size"]]
    assert found == pytest.approx(study[f"K_a{length}"][study["divisions"].index(30)], rel=0.01)


@pytest.mark.parametrize("problem", [BENDING, TENSION])
def test_paths_near_the_domain_integral_as_the_mesh_is_refined(problem):
    errors = []
    for result in (ct.solve(problem, refinement=3), ct.solve(problem, refinement=12)):
        errors.append([abs(result.path_integral(size).J / result.tips[-1].J - 1) for size in (2, 4, 6)])
    assert max(errors[0]) < 0.01
    assert max(errors[1]) < max(errors[0]) / 2


def test_paths_work_at_a_mirrored_tip_and_on_a_full_model():
    assert (
        pytest.approx(K_BENDING, rel=5e-3)
        == ct.solve(replace(BENDING, load=ct.EdgeStress([0, -500]))).path_integral(4, 0).K
    )
    inclined = ct.solve(ct.Problem(ct.CenterCrack(50, 80, 15, angle=40), STEEL, ct.EdgeStress(1)))
    assert pytest.approx(inclined.tips[0].J, rel=0.01) == inclined.path_integral(5, tip=0).J
    quarter = ct.solve(TENSION)
    assert pytest.approx(quarter.tips[0].J, rel=0.01) == quarter.path_integral(20).J


@pytest.mark.parametrize("size", [0, -1, 30, float("nan")])
def test_a_path_that_does_not_fit_is_refused(size):
    with pytest.raises(ct.InputError, match=r"path size = .* below 29\.4"):
        ct.solve(TENSION, refinement=1).path_integral(size)


def test_loaded_faces_are_refused():
    with pytest.raises(ct.InputError, match="no term for loads on the crack faces"):
        ct.solve(replace(TENSION, load=ct.FacePressure(1)), refinement=1).path_integral(2)
