"""Convergence studies."""

import json
import pickle
from dataclasses import replace

import pytest
from click.testing import CliRunner
from plates import BENDING, CLOSED_END, K_BENDING, K_TENSION, STEEL, TENSION

import cracktip as ct
from cracktip.cli import commands
from verification.convergence.richardson import trend


@pytest.mark.parametrize("parts", [(1, 2, 4, 8), (5, 15, 30, 60), (1, 2, 3, 4)])
def test_a_power_law_is_recovered(parts):
    found = trend(parts, [10 - 3 / n**1.5 for n in parts])
    assert (found.order, found.limit, found.asymptotic) == (pytest.approx(1.5, abs=1e-5), pytest.approx(10), True)
    assert found.gci == pytest.approx(1.25 * (10 / found.values[-1] - 1), rel=1e-4)


def test_nasas_worked_example():
    """Slater, Examining Spatial (Grid) Convergence: a diffuser's pressure recovery on three grids."""
    found = trend((1, 2, 4), [0.96178, 0.96854, 0.97050], expected_order=2)
    assert (found.order, found.limit, found.gci) == pytest.approx((1.78617, 0.97130, 0.00103083), rel=1e-4)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([1, 1.2, 1.1, 1.15], "oscillates"),
        ([1, 1.1, 1.3, 1.7], "do not shrink"),
        ([1, 1.2, 1.3, 1.301], "order moved from 1.0 to 6.6"),
        ([1.4, 1.2, 1.3, 1.31], "only the last three"),
        ([1.2, 1.3, 1.31], "a fourth mesh"),
    ],
)
def test_it_says_when_the_range_is_not_asymptotic(values, cause):
    found = trend((1, 2, 4, 8)[: len(values)], values)
    assert not found.asymptotic
    assert cause in found.doubt
    assert found.gci >= 2.99 * abs(values[-2] / values[-1] - 1)


def test_the_graded_ladder_converges_at_fourth_order():
    study = ct.converge(replace(TENSION, geometry=ct.CenterCrack(50, 150, 35)))
    K = study.trends["K_I"]
    assert [rung.n for rung in study.rungs] == [1, 2, 4, 8]
    assert study.asymptotic
    assert 3 < K.order < 5
    assert K.limit == pytest.approx(7802.91, rel=3e-6)
    assert study.rungs[-1].path_K == pytest.approx([7802.91] * 3, rel=2e-3)


def test_closure(tmp_path):
    study = pickle.loads(
        pickle.dumps(ct.converge(replace(BENDING, units=ct.Units("mm", "MPa")), refinements=[1, 2, 3]))
    )
    assert (study.tip, study.tip_point) == (1, (15, 0))
    assert pytest.approx(K_BENDING, rel=1e-4) == study.rungs[-1].K_I
    assert study.rungs[-1].closed_length == pytest.approx(15 + CLOSED_END, abs=15 * 5e-4)
    assert "closed length [mm]" in str(study)
    errors, paths = study.plot(tmp_path / "study.png").axes
    assert (errors.get_yscale(), paths.get_xlabel()) == ("log", "path size l [mm]")


def test_the_plain_ladder_converges_at_first_order():
    study = ct.converge(TENSION, divisions=[12, 24, 48], path_sizes=[6])
    K = study.trends["K_I"]
    assert K.order == pytest.approx(1, abs=0.2)
    assert abs(K.limit - K_TENSION) < abs(K.values[-1] - K_TENSION) / 5
    assert K.gci > abs(K.values[-1] / K_TENSION - 1)
    assert study.rungs[-1].dofs == ct.solve(TENSION, divisions=48).dofs


def test_mixed_mode_under_face_loads_has_K_II_and_no_paths():
    loads = [ct.FacePressure(1), ct.FaceShear(2)]
    study = ct.converge(ct.Problem(ct.CenterCrack(100, 100, 1), STEEL, loads), refinements=[1, 2, 3])
    assert {name: t.values[-1] for name, t in study.trends.items()} == pytest.approx(
        {"K_I": 1.7725, "K_II": 3.5449}, rel=1e-3
    )
    assert len(study.plot().axes) == 1


def test_a_given_mesh_is_subdivided():
    made = ct.solve(TENSION, divisions=3, model="full").mesh
    mesh = ct.mesh_from_cells(
        made.nodes, made.elements, edge_sets={"top": made.edge_sets["top"], "bottom": made.edge_sets["bottom"]}
    )
    supports = [ct.Displacement("bottom", y=0), ct.Displacement((50, -150), x=0)]
    problem = ct.Problem(ct.MeshGeometry(mesh), STEEL, ct.Traction("top", normal=500), supports=supports)
    study = ct.converge(problem, refinements=[1, 2, 4], path_sizes=[])
    K = study.trends["K_I"]
    assert study.rungs[0].dofs == made.nodes.size
    assert abs(K.values[-1] - K_TENSION) < abs(K.values[0] - K_TENSION) / 2
    assert K.gci > abs(K.values[-1] / K_TENSION - 1)
    assert "Not in the asymptotic range" in str(study)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"refinements": [1, 2, 500]}, "finest mesh has .* unknowns, and mesh.max_unknowns is 400,000"),
        ({"divisions": [5, 15, 900]}, "finest mesh has"),
        ({"max_unknowns": 200}, "max_unknowns is 200"),
        ({"refinements": [1, 2]}, "needs 3 to 12 numbers"),
        ({"refinements": 4}, "needs 3 to 12 numbers"),
        ({"refinements": [1, 4, 2]}, "larger than the one before"),
        ({"divisions": [1, 2, 2.5]}, "divisions = 2.5: must be a whole number"),
        ({"refinements": [1, 2, 3], "divisions": [1, 2, 3]}, "exclude each other"),
        ({"path_sizes": [-1]}, "path size = -1"),
        ({"path_sizes": [40]}, "path size = 40.*only its tip"),
        ({"tip": 2}, "tip = 2"),
    ],
)
def test_bad_ladders_are_refused(settings, cause):
    with pytest.raises(ct.InputError, match=cause):
        ct.converge(TENSION, **settings)


def test_the_command(tmp_path):
    case = tmp_path / "case.json"
    case.write_text(json.dumps(ct.as_dict(ct.solve(TENSION, refinement=1))))
    run = CliRunner().invoke(commands, ["converge", str(case), "--refinements", "1,2,3", "--path-sizes", "4", "--json"])
    document = json.loads(run.stdout)
    assert (run.exit_code, document["format"], list(document["trends"])) == (0, 1, ["K_I", "path K, l = 4"])
    assert document["rungs"][-1]["K_I"] == pytest.approx(K_TENSION, rel=1e-4)
    assert CliRunner().invoke(commands, ["converge", str(case), "--divisions", "1,x"]).exit_code == 2


def test_orders_gain_digits_on_one_mesh():
    study = ct.converge(BENDING, orders=[2, 3, 4, 5, 6], path_sizes=[])
    trend = study.trends["K_I"]
    assert [rung.n for rung in study.rungs] == [2, 3, 4, 5, 6]
    assert abs(trend.limit / K_BENDING - 1) <= trend.gci < 1e-6
    assert trend.order > 0.7
    assert "digits per order" in str(study)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"orders": [1, 2, 3]}, "orders = 1"),
        ({"orders": [2, 3, 13]}, "orders = 13"),
        ({"orders": [2, 3, 4], "refinements": [1, 2, 3]}, "exclude each other"),
        ({"orders": [2, 3, 9], "max_unknowns": 3000}, "max_unknowns"),
    ],
)
def test_bad_orders_are_refused(options, message):
    with pytest.raises(ct.InputError, match=message):
        ct.converge(BENDING, **options)
