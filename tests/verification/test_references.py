import numpy as np
import pytest

from verification import references


def test_a_case_is_rebuilt_in_the_form_of_a_case_file():
    record = next(r for r in references.mode1_cases() if r.name == "edge-closed-mouth")
    assert record.case == {
        "geometry": {"type": "edge-crack", "width": 50, "half_height": 150, "crack_length": 25},
        "material": {"youngs_modulus": 2.1e6, "poisson_ratio": 0.3, "state": "plane-stress"},
        "load": {"face_pressure": [-500, 1500]},
        "contact": {"method": "active-set"},
    }
    assert (record.K_I, record.closed_zones) == ([708.283179239], [(0, 13.732719053)])
    assert record.T == [-252.865834]


def test_every_case_has_its_own_name_and_a_k_per_tip():
    records = references.mode1_cases()
    assert len({record.name for record in records}) == 55
    for record in records:
        assert len(record.K_I) == (1 if record.case["geometry"]["type"] == "edge-crack" else 2)


@pytest.mark.parametrize("load", ["bending", "mixed"])
def test_the_thesis_finite_element_column_is_near_the_converged_values(load):
    study = references.thesis_tables()["length_study"]
    converged = {record.name: record.K_I[-1] for record in references.mode1_cases()}
    expected = [converged[f"{load}-a{a}-h150"] for a in study["half_length"]]
    assert study[load]["K_fe"] == pytest.approx(expected, rel=0.012)


def test_isida_table_has_no_odd_terms_for_a_central_crack():
    eccentricities, coefficients = references.isida_coefficients()
    assert coefficients.shape == (len(eccentricities), 18)
    assert np.all(np.diff(eccentricities) > 0)
    assert not coefficients[0, 1::2].any()
