"""Options, messages, exit statuses and JSON. tests/unit/test_options.c has the parser's cases."""
import json
import os
import re
import signal
import subprocess
import time

import h5py
import pytest

from support import CASES, DATA, PROGRAM, gmsh, refusal, report, run, sanitized, without_progress

SMALL = ["-case", "unitsquare_tanh", "-n", "8"]


def only_line(text):
    """mpirun's event library now and then adds a line of its own as a job is aborted."""
    ours = re.sub(r"^\[warn\] Epoll .*\n", "", without_progress(text), flags=re.M)
    assert len(ours.splitlines()) == 1, text
    return text


def test_help_fits_two_screens_and_lists_every_choice():
    text = run("--help").stdout
    assert len(text.splitlines()) <= 90 and max(map(len, text.splitlines())) <= 100
    names = ["study", "dinf", "quadratic", "cubic", "elliptic"]
    assert all(name in text for name in names + [case.stem for case in CASES.glob("unit*.yaml")])


def test_version_names_the_libraries_once_under_mpirun():
    text = run("-version", ranks=2).stdout
    assert [text.count(name) for name in ("fvpoisson", "PETSc", "HDF5", "METIS")] == [1] * 4


def test_first_command_summarises_and_writes_beside_the_user(tmp_path):
    done = run("-case", "unitsquare_tanh", "-grad", "dinf", "-flux", "custom", cwd=tmp_path)
    assert "cg + ilu" in done.stdout and not done.stderr
    assert 4e-6 < float(re.search(r"^error +mean (\S+),", done.stdout, re.M)[1]) < 8e-6
    assert sorted(os.listdir(tmp_path)) == ["unitsquare_tanh.h5", "unitsquare_tanh.xdmf"]


def test_json_of_a_solve_has_the_promised_keys(tmp_path):
    result = report("-case", "unitsquare_linear", "-n", 6, "--grad=dinf", "--flux", "custom",
                    "-tol", 1e-12, ranks=2, cwd=tmp_path)
    expected = {"dim": 2, "cells": 36, "ranks": 2, "grad": "dinf", "flux": "custom",
                "converged": True, "probes": {}, "warnings": []}
    assert {key: result[key] for key in expected} == expected
    assert [result["volume"], result["phi"]["mean"]] == pytest.approx([1, 2])
    assert 0.5 < result["phi"]["min"] < result["phi"]["max"] < 3.5
    assert max(result["error"][norm] for norm in ("mean", "max", "l2", "volume_mean")) < 1e-9
    assert result["boundaries"]["ymax"]["inflow"] == pytest.approx(2)
    assert result["boundaries"]["ymax"]["area"] == pytest.approx(1)
    assert result["outer_iterations"] > 0 and abs(result["balance"]) < 1e-9
    assert sum(result["time"].values()) == pytest.approx(2 * result["time"]["total"])
    assert not os.listdir(tmp_path)


def test_json_of_a_mesh_has_the_promised_keys():
    result = report("mesh", "-mesh", "cartesian", "-n", 3, "-dim", 3, "-scale", 2)
    assert (result["dim"], result["cells"], result["ranks"]) == (3, 27, 1)
    assert [result["volume"], result["boundaries"]["zmin"]["area"]] == pytest.approx([8, 4])
    for measure in ("skewness", "unevenness", "non_orthogonality"):
        assert result["quality"][measure]["mean"] <= result["quality"][measure]["max"] < 1e-6


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_mesh_report_places_each_group(ranks, tmp_path):
    mesh = gmsh(tmp_path / "two.msh", """SetFactory("OpenCASCADE");
        Rectangle(1) = {0, 0, 0, 1, 2}; Rectangle(2) = {1, 0, 0, 3, 2}; Coherence;
        Physical Surface("left") = {1}; Physical Surface("right") = {2};
        Physical Curve("seam") = Curve In BoundingBox{0.9, -1, -1, 1.1, 3, 1};
        Physical Curve("end") = Curve In BoundingBox{3.9, -1, -1, 4.1, 3, 1};""")
    result = report("mesh", "-mesh", mesh, ranks=ranks)
    right, seam = result["regions"]["right"], result["inner_faces"]["seam"]
    assert right["centroid"] + right["bounding_box"]["min"] == pytest.approx([2.5, 1, 0, 1, 0, 0])
    assert [seam["area"], *seam["centroid"]] == pytest.approx([2, 1, 1, 0])
    assert result["boundaries"]["end"]["bounding_box"]["max"] == pytest.approx([4, 2, 0])
    assert re.search(r"^end .* \(4, 1, 0\) +\(4, 0, 0\) to \(4, 2, 0\)$",
                     run("mesh", "-mesh", mesh).stdout, re.M)


def test_options_override_the_case_file(tmp_path):
    case = tmp_path / "plate.yaml"
    case.write_text("mesh: cartesian\nn: 4\nscale: 2\ngrad: dinf\nflux: custom\nconductivity: 1\n"
                    "boundaries: {default: {value: 1}}\n")
    result = report("-case", case, "-mesh", "triangles", "-n", 5, "-grad", "tg")
    assert (result["cells"], result["grad"], result["flux"]) == (50, "tg", "custom")
    assert result["volume"] == pytest.approx(4)


@pytest.mark.parametrize("words, text", [
    ([], "-case is missing"),
    (["-case", "unitsquare_tan"], "unitsquare_tanh"),
    (SMALL + ["-gard", "ls"], "did you mean -grad?"),
    (SMALL + ["-grad", "dinff"], "dinf"),
    (SMALL + ["-flux", "upwind"], "overrelaxed"),
    (SMALL + ["-tol", "-1"], "-tol"),
    (SMALL + ["-mesh", "perturbd"], "perturbed"),
    (SMALL + ["-o", "result.txt"], ".h5"),
    (SMALL + ["-pc_type", "nonsense"], "nonsense"),
    (SMALL + ["-ksp_rtol", "small"], "small"),
    (["mesh", "-mesh", "cartesian", "-parts", "2"], "-o X.h5"),
])
def test_a_mistake_gets_one_line_and_leaves_no_file(words, text, tmp_path):
    done = run(*words, "-json", status=2, cwd=tmp_path)
    assert text in only_line(done.stderr) and done.stderr.startswith("fvpoisson: error: ")
    assert not done.stdout and not os.listdir(tmp_path)


@pytest.mark.parametrize("words, text", [
    (SMALL + ["-gard", "ls"], "-grad"),
    (["-case", "unitsquare_tanh", "-mesh", "absent.msh"], "absent.msh"),
    (SMALL + ["-pc_type", "ilu"], "-pc_type ilu"),
])
def test_a_mistake_is_told_once_on_three_ranks(words, text, tmp_path):
    assert text in only_line(refusal(*words, ranks=3, cwd=tmp_path))


def test_a_fault_that_one_rank_finds_ends_all(tmp_path):
    case = tmp_path / "corner.yaml"
    case.write_text("mesh: cartesian\nn: 12\nconductivity: 1\nsource: sqrt(1.9 - x - y)\n"
                    "boundaries: {default: {value: 0}}\n")
    assert "corner.yaml:4" in only_line(refusal("-case", case, ranks=3, cwd=tmp_path))


@pytest.mark.parametrize("ranks", [1, 3])
def test_no_convergence_exits_3_and_keeps_the_earlier_result(ranks, tmp_path):
    earlier = tmp_path / "unitsquare_tanh.h5"
    earlier.write_text("earlier")
    done = run(*SMALL, "-max_outer", 2, "-json", status=3, ranks=ranks, cwd=tmp_path)
    result = json.loads(done.stdout)
    assert "residual" in only_line(done.stderr) and result["failure"] in done.stderr
    assert result["converged"] is False and "phi" not in result and "error" not in result
    assert earlier.read_text() == "earlier"


def test_an_unwritable_output_is_found_before_the_mesh_is_read(tmp_path):
    done = run("-case", "unitsquare_tanh", "-mesh", "absent.msh", "-o", "nowhere/x.h5", status=1,
               cwd=tmp_path)
    assert "nowhere" in only_line(done.stderr)


def test_petsc_options_reach_both_solvers_and_a_misspelt_one_is_named():
    done = run(*SMALL, "-o", "none", "-pc_type", "jacobi", "-ksp_view", "-outer_ksp_monitor",
               "-ksp_montor")
    assert "type: jacobi" in done.stdout and "Residual norms for outer_" in done.stdout
    assert "-ksp_montor had no effect" in only_line(done.stderr)


def test_json_stays_alone_on_standard_output_while_petsc_prints():
    done = run(*SMALL, "-o", "none", "-json", "-ksp_monitor", "-log_view")
    assert json.loads(done.stdout)["converged"]
    assert "KSP Residual norm" in done.stderr and "PETSc Performance Summary" in done.stderr


@pytest.mark.parametrize("words", [
    ["-info"], ["-malloc_view"], ["-pc_type", "hypre", "-pc_hypre_boomeramg_print_statistics"],
    ["-pc_type", "lu", "-pc_factor_mat_solver_type", "mumps", "-mat_mumps_icntl_4", "2"]])
def test_json_stays_alone_on_standard_output_whoever_prints(words):
    done = run(*SMALL, "-o", "none", "-json", *words, status=None)
    if done.returncode == 2 and "PETSc refuses" in done.stderr:
        pytest.skip("this PETSc was built without that package")
    assert json.loads(done.stdout)["converged"] and len(done.stderr.splitlines()) > 5


def test_json_gives_the_doubles_of_the_file_exactly(tmp_path):
    result = report("-case", "unitsquare_sin", "-n", 7, "-o", "x.h5", cwd=tmp_path)
    with h5py.File(tmp_path / "x.h5") as file:
        assert result["error"] == {norm: file["errors"][norm][()] for norm in result["error"]}
        assert ([item["inflow"] for item in result["boundaries"].values()]
                == list(file["boundaries/inflow"]))


def test_options_take_what_case_files_take():
    result = report("mesh", "-mesh", "Cartesian", "-n", "1e1", "-scale", "1/1000")
    assert result["cells"] == 100 and result["volume"] == pytest.approx(1e-6)


def test_options_without_effect_are_named():
    result = report("-case", "unitsquare_sin", "-mesh", DATA / "square_tri_16.msh", "-n", 4,
                    "-flux", "cubic", "-grad", "dinf", "-ls_weights", "area")
    assert any("-n" in text and "no effect" in text for text in result["warnings"])
    for option in ("-grad", "-ls_weights"):
        assert any(f"{option} has no role" in text for text in result["notices"])


def test_a_full_standard_output_is_a_failure():
    with open("/dev/full", "w") as full:
        done = subprocess.run([PROGRAM, *SMALL, "-o", "none", "-json"], stdout=full,
                              stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and "standard output" in only_line(done.stderr)


def test_an_interrupted_run_says_so_and_dies_by_the_signal(tmp_path):
    # Nobody reads the monitor's lines beyond the first, so the run cannot get past the full pipe.
    words = ["-case", "unitsquare_tanh", "-tol", "1e-12", "-ksp_monitor", "-ksp_rtol", "1e-12",
             "-pc_type", "none"]
    with subprocess.Popen([PROGRAM, *words], cwd=tmp_path, stdout=subprocess.PIPE,
                          stderr=subprocess.PIPE, text=True, pipesize=4096) as process:
        process.stdout.readline()
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == -signal.SIGTERM
        assert "interrupted" in only_line(process.stderr.read())
    assert not os.listdir(tmp_path)


def test_a_long_run_shows_its_phase_and_residual(tmp_path):
    # The run waits for its case, which makes it long on any machine.
    os.mkfifo(tmp_path / "slow.yaml")
    with subprocess.Popen([PROGRAM, "-case", "slow.yaml", "-n", "4"], cwd=tmp_path, text=True,
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as process:
        with open(tmp_path / "slow.yaml", "w") as case:
            time.sleep(2)
            case.write((CASES / "unitsquare_sin.yaml").read_text())
        progress = process.stderr.read()
    assert process.returncode == 0 and not without_progress(progress)
    assert "] solving\n" in progress and ", residual " in progress


@pytest.mark.skipif(sanitized(), reason="the sanitizers reserve terabytes of addresses")
def test_a_memory_cap_gets_one_line(tmp_path):
    done = subprocess.run(["prlimit", f"--as={1 << 30}", PROGRAM, "-case", "unitsquare_tanh", "-n",
                           "8000"], cwd=tmp_path, capture_output=True, text=True, timeout=120)
    assert done.returncode == 1 and "memory" in only_line(done.stderr)
    assert not os.listdir(tmp_path)
