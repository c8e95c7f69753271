"""The hybrid schemes on real parts, hard meshes and several ranks."""
import csv
import json
import math
import os
from pathlib import Path

import pytest

from support import CASES, DATA, gmsh, order, report, run

PUBLIC = os.environ.get("FVP_PUBLIC_MESHES")
public = pytest.mark.skipif(not PUBLIC, reason="FVP_PUBLIC_MESHES is not set")


def solve(folder, case, degree, *options, **how):
    path = folder / "case.yaml"
    path.write_text(json.dumps(case))
    return report("-case", path, "-flux", f"hybrid{degree}", *options, **how)


def solve_part(folder, name, degree, *options, dim):
    mesh = gmsh(folder / "part.msh", (CASES / f"{name}.geo").read_text(), *options, dim=dim)
    return report("-case", CASES / f"{name}.yaml", "-mesh", mesh, "-flux", f"hybrid{degree}")


def solve_fault(folder, name, degree):
    fault = DATA / "faults" / name
    mesh = gmsh(folder / "part.msh", (fault / "mesh.geo").read_text(), dim=3)
    return report("-case", fault / "case.yaml", "-mesh", mesh, "-flux", f"hybrid{degree}")


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_the_error_has_two_orders_more_than_the_degree(degree):
    coarse, fine = (report("-case", "unitsquare_harmonic", "-mesh", "triangles", "-n", n,
                           "-flux", f"hybrid{degree}") for n in (8, 16))
    assert order(coarse, fine) > degree + 1.8


@pytest.mark.parametrize("degree, prototype", [(1, 9.0e-5), (2, 1.4e-6)])
def test_the_cube_of_tetrahedra_agrees_with_a_numpy_prototype(degree, prototype):
    solved = report("-case", "unitcube_harmonic", "-mesh", DATA / "cube_tet_10.msh",
                    "-flux", f"hybrid{degree}")
    assert solved["error"]["mean"] < 1.1 * prototype and solved["inner_iterations"] <= 40


@pytest.mark.parametrize("name, dim, boundary, exact, sizes, error", [
    ("pipe", 2, "pipe", 36.5579983482752, (0.04, 0.02), 5e-5),
    ("spheres", 3, "inner", 90.47786842338604, (0.1, 0.05), 1e-4),
])
def test_flows_on_curved_cells_are_of_fourth_order(tmp_path, name, dim, boundary, exact, sizes,
                                                   error):
    runs = [solve_part(tmp_path, name, 1, "-order", 2, "-setnumber", "size", size, dim=dim)
            for size in sizes]
    errors = [abs(r["boundaries"][boundary]["inflow"] / exact - 1) for r in runs]
    assert errors[1] < error and runs[1]["cells"] < 3000
    assert dim * math.log(errors[0] / errors[1], runs[1]["cells"] / runs[0]["cells"]) > 3.5


def test_degree_2_has_the_pipes_loss_to_six_digits(tmp_path):
    solved = solve_part(tmp_path, "pipe", 2, "-order", 2, dim=2)
    assert solved["boundaries"]["pipe"]["inflow"] == pytest.approx(36.5579983482752, rel=2.7e-6)


def test_hexahedra_of_order_4_are_as_accurate_as_those_of_order_2(tmp_path):
    tube = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
        Mesh.MeshSizeMax = 0.45; Recombine Surface{3};
        Extrude{0, 0, 1}{Surface{3}; Layers{2}; Recombine;}"""
    field = "log(x^2 + y^2) + z"
    case = {"exact": field, "boundaries": {"default": {"value": field}}}
    second, fourth = (
        solve(tmp_path, case, 1, "-mesh", gmsh(tmp_path / "tube.msh", tube, "-order", p, dim=3))
        for p in (2, 4))
    assert fourth["error"]["mean"] < 1.2 * second["error"]["mean"] < 1e-3


def test_probes_are_found_between_a_curved_face_and_its_chord(tmp_path):
    mesh = gmsh(tmp_path / "rod.msh", """SetFactory("OpenCASCADE");
        Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1}; BooleanFragments{Surface{1, 2}; Delete;}{}
        Physical Surface("rod") = {2}; Physical Surface("sleeve") = {3};
        Mesh.MeshSizeMax = 0.7; Mesh.MinimumCirclePoints = 9;""", "-order", 3)
    places = [(r, angle) for r in (0.98, 1.02, 1.985, 2) for angle in (0.2, 0.35, 1)]
    case = {"mesh": str(mesh), "source": 4, "boundaries": {"default": {"value": 0}},
            "regions": {"rod": {"conductivity": 0.1}, "sleeve": {"conductivity": 1}},
            "probes": {f"p{i}": [r * math.cos(a), r * math.sin(a)]
                       for i, (r, a) in enumerate(places)}}
    exact = [4 - r**2 if r > 1 else 13 - 10 * r**2 for r, _ in places]
    assert list(solve(tmp_path, case, 2)["probes"].values()) == pytest.approx(exact, abs=1e-3)


@pytest.mark.parametrize("degree, error", [(1, 0.12), (2, 0.05)])
def test_the_heat_sinks_junction_agrees_with_finite_elements(tmp_path, degree, error):
    solved = solve_part(tmp_path, "heat_sink", degree, dim=3)
    assert solved["probes"]["junction"] == pytest.approx(68.2089, abs=error)


def test_a_foil_of_slivers_obeys_the_fin_formula(tmp_path):
    solved = solve_fault(tmp_path, "thin-foil-tets", 1)
    assert solved["boundaries"]["root"]["inflow"] == pytest.approx(0.8097, rel=1e-4)


def test_a_parabola_across_strong_anisotropy_is_exact(tmp_path):
    assert solve_fault(tmp_path, "anisotropy-triangles", 1)["error"]["max"] < 1e-9


@pytest.mark.parametrize("degree", [0, 1, 2])
def test_very_thin_bent_cells_have_the_peak_of_a_slab(tmp_path, degree):
    case = {"mesh": "curved", "n": 24, "source": 1, "boundaries": {"default": {"value": 0}}}
    phi = solve(tmp_path, case, degree)["phi"]
    assert phi["max"] == pytest.approx(1e-6 / 8, rel=0.01) and phi["min"] >= 0


@pytest.mark.parametrize("prisms", [0, 1])
def test_a_circuit_board_of_thin_layers_agrees_with_finite_elements(tmp_path, prisms):
    solved = solve_part(tmp_path, "pcb", 1, "-setnumber", "prisms", prisms,
                        "-setnumber", "size", 8, dim=3)
    assert solved["probes"]["pad"] - 25 == pytest.approx(53.640 - 25, rel=0.02)


@pytest.mark.parametrize("degree, linear, ranks", [
    (0, "auto", 1), (1, "auto", 3), (1, "amg", 1), (2, "auto", 1)])
def test_an_island_floats_in_an_insulator_at_a_contrast_of_1e22(tmp_path, degree, linear, ranks):
    gaps = {"where": "(x > 0.1 && x < 0.2) || (x > 0.5 && x < 0.9)", "conductivity": 1e-14}
    case = {"mesh": "triangles", "n": 10, "conductivity": 1e8, "regions": {"gaps": gaps},
            "boundaries": {"xmin": {"value": 230}, "xmax": {"value": 330}},
            "probes": {"island": [0.36, 0.51]}}
    solved = solve(tmp_path, case, degree, "-linear", linear, ranks=ranks)
    assert solved["probes"]["island"] == pytest.approx(250, rel=1e-8)
    assert solved["boundaries"]["xmax"]["inflow"] == pytest.approx(2e-12, rel=1e-6, abs=0)
    assert solved["boundaries"]["xmin"]["inflow"] == pytest.approx(-2e-12, rel=1e-6, abs=0)


@pytest.mark.parametrize("linear", ["auto", "amg"])
def test_a_floating_body_has_the_mean_zero(tmp_path, linear):
    case = {"mesh": "perturbed", "n": 6, "source": -2, "exact": "x^2 - 1/3",
            "boundaries": {"xmax": {"flux": 2}}}
    solved = solve(tmp_path, case, 1, "-linear", linear)
    assert solved["boundaries"]["xmin"]["mean"] == pytest.approx(-1 / 3, abs=1e-8)


@pytest.mark.parametrize("degree", [1, 2])
def test_a_heated_rod_is_exact_up_to_its_axis(tmp_path, degree):
    case = {"mesh": "perturbed", "n": 5, "axisymmetric": "y", "source": 4, "exact": "2 - x^2",
            "boundaries": {"xmax": {"h": 2, "ambient": 0}}}
    solved = solve(tmp_path, case, degree)
    assert solved["error"]["max"] < 1e-9
    assert solved["boundaries"]["xmax"]["inflow"] == pytest.approx(-4 * math.pi, rel=1e-9)


@pytest.mark.parametrize("mesh, dim, n, degree", [
    ("triangles", 3, 3, 0), ("perturbed", 3, 4, 1), ("composite", 2, 8, 2)])
def test_one_rank_and_three_agree(mesh, dim, n, degree):
    case = "unitcube_harmonic" if dim == 3 else "unitsquare_harmonic"
    one, three = (report("-case", case, "-mesh", mesh, "-n", n, "-flux", f"hybrid{degree}",
                         "-tol", 1e-12, ranks=ranks) for ranks in (1, 3))
    assert three["unknowns"] == one["unknowns"]
    assert three["error"] == pytest.approx(one["error"], abs=1e-10)


@public
def test_degree_1_keeps_its_order_on_kershaw_grids_with_a_tensor(tmp_path):
    case = {"conductivity": [[1.5, 0.5], [0.5, 1.5]], "exact": "16 * x * (1 - x) * y * (1 - y)",
            "source": "48 * (x * (1 - x) + y * (1 - y)) - 16 * (1 - 2 * x) * (1 - 2 * y)",
            "boundaries": {"default": {"value": 0}}}
    coarse, fine = (solve(tmp_path, case, 1, "-mesh", f"{PUBLIC}/fvca5/mesh4_1_{i}.typ2")
                    for i in (3, 4))
    assert order(coarse, fine, "l2") > 2.7 and fine["error"]["l2"] < 2e-6
    second = solve(tmp_path, case, 2, "-mesh", f"{PUBLIC}/fvca5/mesh4_1_4.typ2")
    assert second["error"]["l2"] < 1.2e-7


@public
@pytest.mark.parametrize("size", ["08", "16"])
def test_degree_2_beats_least_squares_twentyfold_on_3d_kershaw_grids(size):
    options = ["-case", "unitcube_harmonic", "-mesh", f"{PUBLIC}/fvca6/dkershaw{size}.msh.gz"]
    plain, hybrid = report(*options, "-grad", "ls"), report(*options, "-flux", "hybrid2")
    assert hybrid["error"]["mean"] < plain["error"]["mean"] / 20


def public_meshes():
    if not PUBLIC:
        return []
    with open(Path(PUBLIC) / "MANIFEST.tsv", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [pytest.param(row, id=row["path"]) for row in rows]


@public
@pytest.mark.parametrize("row", public_meshes())
def test_a_linear_field_is_met_on_every_public_mesh(tmp_path, row):
    path, field = Path(PUBLIC) / row["path"], "x + 2 * y + 3 * z"
    loaded = run("mesh", "-mesh", path, "-json", "-o", "none", status=None)
    if loaded.returncode:
        pytest.skip("test_public_meshes.py checks its refusal")
    mesh = json.loads(loaded.stdout)
    # Empty and wedge patches take a condition only by name.
    names = mesh["boundaries"] if "OpenFOAM" in row["format"] else ["default"]
    case = {"exact": field, "boundaries": {name: {"value": field} for name in names}}
    box = mesh["bounding_box"]
    error = solve(tmp_path, case, 1, "-mesh", path)["error"]["max"]
    assert error < 1e-7 * math.dist(box["min"], box["max"])
