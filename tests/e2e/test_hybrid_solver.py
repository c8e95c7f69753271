"""The hybrid scheme's linear solver, on meshes that stall simpler ones."""
import json

import pytest

from support import CASES, gmsh, report

TIGHT = ["-flux", "hybrid", "-tol", 1e-9]


def error(result):
    return pytest.approx(result["error"]["mean"], rel=1e-4)


@pytest.mark.parametrize("mesh, dim, n", [("triangles", 3, 6), ("perturbed", 3, 6),
                                          ("composite", 3, 4), ("perturbed", 2, 32)])
@pytest.mark.parametrize("degree", [0, 2])
def test_cycle_is_quick_on_good_meshes(mesh, dim, n, degree):
    case = "unitcube_harmonic" if dim == 3 else "unitsquare_harmonic"
    result = report("-case", case, "-mesh", mesh, "-dim", dim, "-n", n, "-tol", 1e-9,
                    "-flux", f"hybrid{degree}", "-linear", "amg")
    assert result["linear"] == "amg" and result["inner_iterations"] <= 40


@pytest.mark.parametrize("prisms, ranks", [(0, 1), (1, 1), (1, 3)])
def test_cycle_takes_thin_layers(tmp_path, prisms, ranks):
    mesh = gmsh(tmp_path / "pcb.msh", (CASES / "pcb.geo").read_text(), "-setnumber", "size", 8,
                "-setnumber", "prisms", prisms, dim=3)
    result = report("-case", CASES / "pcb.yaml", "-mesh", mesh, *TIGHT, "-linear", "amg",
                    ranks=ranks)
    assert result["inner_iterations"] <= 60
    assert result["probes"]["pad"] == pytest.approx(53.64, abs=1)


@pytest.mark.parametrize("ranks", [1, 3])
def test_cycle_takes_oblique_anisotropy(tmp_path, ranks):
    case = tmp_path / "case.yaml"
    case.write_text(json.dumps({"conductivity": [[9001, 3000], [3000, 1001]], "exact": "x - y",
                                "boundaries": {"default": {"value": "x - y"}}}))
    result = report("-case", case, "-mesh", "triangles", "-n", 32, *TIGHT, "-linear", "amg",
                    ranks=ranks)
    assert result["inner_iterations"] <= 40 and result["error"]["max"] < 1e-7


def test_cycle_takes_a_periodic_layer_whose_faces_meet_themselves(tmp_path):
    mesh = gmsh(tmp_path / "strip.msh", """SetFactory("OpenCASCADE");
        Rectangle(1) = {0, 0, 0, 0.1, 1}; Transfinite Curve{1, 3} = 2; Transfinite Curve{2, 4} = 11;
        Transfinite Surface{1}; Recombine Surface{1}; Physical Surface("strip") = {1};
        Physical Curve("left") = {4}; Physical Curve("right") = {2};
        Physical Curve("ends") = {1, 3};""")
    case = tmp_path / "case.yaml"
    case.write_text(json.dumps({"source": 8, "exact": "4 * y * (1 - y)",
                                "boundaries": {"ends": {"value": 0}},
                                "interfaces": {"across": {"periodic": ["left", "right"]}}}))
    result = report("-case", case, "-mesh", mesh, *TIGHT, "-linear", "amg")
    assert result["inner_iterations"] <= 20 and result["error"]["max"] < 1e-8


def test_every_method_gives_one_answer():
    options = ["-case", "unitsquare_harmonic", "-mesh", "perturbed", "-n", 12, *TIGHT]
    direct = report(*options)
    assert direct["linear"] == "direct"
    for more, ranks, name in [([], 3, "direct"), (["-linear", "amg"], 3, "amg"),
                              (["-pc_factor_mat_solver_type", "petsc"], 2, "direct"),
                              (["-linear", "ilu"], 1, "ilu"),
                              (["-pc_type", "jacobi"], 1, "cg + jacobi")]:
        result = report(*options, *more, ranks=ranks)
        assert result["linear"] == name and result["error"]["mean"] == error(direct)


def test_crawling_cycle_gives_way_to_a_factor():
    """Without its coarse level the cycle is only a smoother."""
    options = ["-case", "unitsquare_harmonic", "-mesh", "triangles", "-n", 80, *TIGHT]
    plain, crawling = report(*options), report(*options, "-mg_coarse_pc_type", "jacobi")
    assert (plain["linear"], crawling["linear"]) == ("amg", "direct")
    assert crawling["error"]["mean"] == pytest.approx(plain["error"]["mean"], rel=0.05)


def across_the_grain(tmp_path, ratio):
    """All heat flows along x, the poor direction."""
    case = tmp_path / "case.yaml"
    case.write_text(json.dumps({"conductivity": [[1, 0], [0, ratio]], "source": 1,
                                "exact": "x - x^2 / 2", "boundaries": {"xmin": {"value": 0}}}))
    return ["-case", case, "-mesh", "triangles", "-n", 60, "-flux", "hybrid"]


@pytest.mark.parametrize("ratio, ranks", [(1e6, 1), (1e8, 1), (1e8, 2)])
def test_strong_anisotropy_reaches_the_default_tolerance(tmp_path, ratio, ranks):
    result = report(*across_the_grain(tmp_path, ratio), ranks=ranks)
    assert result["error"]["max"] < 1e-13 * ratio
