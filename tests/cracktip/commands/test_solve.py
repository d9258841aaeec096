import json
import os
import subprocess
import sys

import pytest
from click.testing import CliRunner
from folders import EXAMPLES
from plates import K_BENDING

import cracktip as ct
from cracktip.cli import COMMANDS, commands

EXAMPLE = EXAMPLES / "bending.toml"
CASE = EXAMPLE.read_text()


def solve(tmp_path, text, *options):
    path = tmp_path / "case.toml"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return CliRunner().invoke(commands, ["solve", str(path), *options], catch_exceptions=False)


def test_the_table_tells_the_story(tmp_path):
    run = solve(tmp_path, CASE + '[units]\nlength = "mm"\nstress = "MPa"')
    assert run.exit_code == 0
    for part in ("568.6", "K_I [MPa√m]", "17.98", "domain J", "path J", "from -15 to -5.16", "516.6", "9.2% too low"):
        assert part in run.stdout


def test_json_alone_on_standard_output(tmp_path):
    document = json.loads(solve(tmp_path, CASE, "--json").stdout)
    assert [(tip["x"], tip["closed"]) for tip in document["tips"]] == [(-15, True), (15, False)]
    assert document["tips"][1]["K_I"] == pytest.approx(K_BENDING, rel=1e-4)
    assert document["closed_zones"] == [[-15, pytest.approx(-5.1645, abs=5e-3)]]


def test_a_missed_tolerance_exits_one_with_the_best_result(tmp_path):
    run = solve(tmp_path, CASE + "[mesh]\ntolerance = 1e-6\nmax_unknowns = 2500", "--json")
    assert run.exit_code == 1
    assert json.loads(run.stdout)["converged"] is False
    assert "not met" in run.stderr


@pytest.mark.parametrize(
    ("old", "new", "parts"),
    [
        ("half_length = 15", "half_length = 55", ["geometry.half_length = 55", "above 0 and below 50"]),
        ("half_length = 15", "half_length = 15\noffset = 40", ["half_length = 15", "below 10"]),
        ("= 0.3", "= 0.5", ["material.poisson_ratio = 0.5", "above -1 and below 0.5"]),
        ("= 2.1e6", "= nan", ["material.youngs_modulus = nan", "above 0"]),
        ("= 2.1e6", '= "2.1e6"', ["material.youngs_modulus = '2.1e6'", "a number"]),
        ("= 2.1e6", "= true", ["material.youngs_modulus = True", "a number"]),
        ("= 2.1e6", "= 1" + "0" * 400, ["material.youngs_modulus"]),
        ("= 0.3", "= 0,3", ["not valid TOML", "line 12"]),
        ("half_width", "half_widht", ["geometry.half_widht = 50", "did you mean half_width"]),
        ("half_width = 50", "", ["geometry.half_width is missing"]),
        ("[material]", "[materail]", ["materail", "did you mean material"]),
        ("center-crack", "middle", ["geometry.type = 'middle'", "center-crack, edge-crack"]),
        ("[0, 500]", "[0, inf]", ["load.edge_stress[1] = inf"]),
        ("[0, 500]", "[]", ["load.edge_stress has 0 coefficients"]),
        ("[0, 500]", str([1] * 102), ["102 coefficients", "1 to 101"]),
        ("[0, 500]", "[1e300]", ["too large"]),
        ("edge_stress = [0, 500]", "force = 5", ["load.force does not apply", "edge_stress"]),
        ("edge_stress = [0, 500]", "", ["no load"]),
        ("[load]", "[mesh]\nmodel = 'quarter'\n[load]", ["mesh.model = 'quarter'", "auto, full, half"]),
        ("[load]", "[mesh]\ntolerance = 0\n[load]", ["mesh.tolerance = 0", "at least 1e-08"]),
        ("[load]", "[mesh]\nrefinement = 900\n[load]", ["mesh.refinement = 900", "2,000,000"]),
        ("[load]", "[contact]\nfriction = -1\n[load]", ["contact.friction = -1", "at least 0"]),
        ("title", "format = 2\ntitle", ["format = 2", "reads format 1"]),
    ],
)
def test_bad_input_gets_one_message(tmp_path, old, new, parts):
    run = solve(tmp_path, CASE.replace(old, new, 1))
    assert (run.exit_code, run.stdout, run.stderr.count("\n")) == (2, "", 1)
    for part in parts:
        assert part in run.stderr


def test_a_missing_file_is_named():
    run = CliRunner().invoke(commands, ["solve", "nowhere.toml"])
    assert run.exit_code == 2
    assert "nowhere.toml" in run.stderr


@pytest.mark.parametrize(
    "saved",
    [
        CASE.encode("utf-8-sig"),
        CASE.replace("\n", "\r\n").encode("utf-16"),
        (CASE + "# 20 °C").encode("cp1252"),
        CASE.replace("center-crack", " Centre Crack ").replace("[load]", "[Load]").replace("half_w", "Half-W").encode(),
    ],
)
def test_case_files_as_people_save_them(tmp_path, saved):
    (tmp_path / "case.toml").write_bytes(saved)
    assert ct.load_case(tmp_path / "case.toml") == ct.load_case(EXAMPLE)


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_shows_an_example(command):
    assert f"cracktip {command}" in CliRunner().invoke(commands, [command, "--help"]).stdout.split("Example:")[1]


def imported_by(*arguments):
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "cracktip", *arguments], capture_output=True, text=True
    )
    assert done.returncode == 0
    return {line.split("|")[-1].strip() for line in done.stderr.splitlines()}


def test_heavy_libraries_load_on_first_use():
    assert not {"numpy", "pydantic", "gmsh"} & imported_by("--help")
    assert not {"matplotlib", "pyvista", "meshio", "scipy.optimize"} & imported_by("solve", str(EXAMPLE))


def test_a_closed_pipe_ends_quietly():
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([sys.executable, "-m", "cracktip", "solve", EXAMPLE], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert done.stderr == b""


def test_a_users_own_module_that_hides_ours_is_named(tmp_path):
    (tmp_path / "fem.py").touch()
    done = subprocess.run([sys.executable, "-c", "import cracktip"], cwd=tmp_path, capture_output=True, text=True)
    assert "fem.py hides cracktip's own package 'fem'. Rename it" in done.stderr


def test_every_public_name_resolves():
    assert all(getattr(ct, name) is not None for name in ct.__all__)
