"""Resistances, surface sources, unlike meshes and periodic pairs in the hybrid schemes."""
import json
import math

import pytest

from support import gmsh, report

EXACT = {"abs": 1e-9}
WAYS = pytest.mark.parametrize("degree, ranks", [(0, 1), (1, 3), (2, 1)])


def solve(folder, case, degree, ranks=1):
    path = folder / "case.yaml"
    path.write_text(json.dumps(case))
    return report("-case", path, "-flux", f"hybrid{degree}", "-tol", 1e-12, ranks=ranks)


def two_blocks(folder, dim, height=1):
    """Blocks that meet at x = 1 and are meshed apart; the second has this height."""
    kind, group, body = ("Rectangle", "Curve", "Surface") if dim == 2 else ("Box", "Surface",
                                                                            "Volume")
    depth = "" if dim == 2 else ", 1"
    return str(gmsh(folder / "blocks.msh", f"""SetFactory("OpenCASCADE");
        {kind}(1) = {{0, 0, 0, 1, 1{depth}}};
        {kind}(2) = {{1, 0, 0, 1, {height}{depth}}};
        Physical {body}("a") = {{1}};
        Physical {body}("b") = {{2}};
        Physical {group}("a_end") = {{2}};
        Physical {group}("b_end") = {{{8 if dim == 2 else 7}}};
        MeshSize{{PointsOf{{{body}{{1}};}}}} = 0.6;
        MeshSize{{PointsOf{{{body}{{2}};}}}} = 0.37;""", dim=dim))


@WAYS
def test_a_resistance_with_a_source_in_it_is_exact(tmp_path, degree, ranks):
    # 1 flows in from the left and 3 out to the right, so a mean of 2 crosses the resistance.
    field = "y + (x < 0.5 ? -x : -0.7 - 0.75 * (x - 0.5))"
    case = {"mesh": "triangles", "dim": 3, "n": 2, "exact": field,
            "regions": {"a": {"where": "x < 0.5"}, "b": {"where": "x > 0.5", "conductivity": 4}},
            "boundaries": {"default": {"value": field}},
            "interfaces": {"paste": {"between": ["a", "b"], "resistance": 0.1, "flux": 2}}}
    solved = solve(tmp_path, case, degree, ranks)
    assert solved["error"]["max"] < 1e-9 and abs(solved["balance"]) < 1e-9
    assert solved["interfaces"]["paste"]["jump"] == pytest.approx(0.2, **EXACT)


@pytest.mark.parametrize("dim, degree, ranks, resistance", [
    (2, 0, 1, 0), (2, 2, 3, 0.5), (3, 1, 3, 0), (3, 2, 1, 0.5)])
def test_unlike_meshes_carry_a_piecewise_linear_field(tmp_path, dim, degree, ranks, resistance):
    field = f"y + z + (x < 1 ? -4 * x : -4 - {4 * resistance} - (x - 1))"
    case = {"mesh": two_blocks(tmp_path, dim), "exact": field,
            "regions": {"b": {"conductivity": 4}}, "boundaries": {"default": {"value": field}},
            "interfaces": {"joint": {"between": ["a_end", "b_end"], "resistance": resistance}}}
    solved = solve(tmp_path, case, degree, ranks)
    assert solved["error"]["max"] < 1e-9
    assert solved["interfaces"]["joint"]["flow"] == pytest.approx(4, **EXACT)


@pytest.mark.parametrize("dim", [2, 3])
def test_what_a_joint_leaves_of_a_face_keeps_its_condition(tmp_path, dim):
    field = "x^2 - y^2 + x * y"
    case = {"mesh": two_blocks(tmp_path, dim, 0.61), "exact": field,
            "boundaries": {"a_end": {"flux": "2 + y"}, "default": {"value": field}},
            "interfaces": {"joint": {"between": ["a_end", "b_end"]}}}
    solved = solve(tmp_path, case, 1)
    assert solved["error"]["max"] < 1e-9
    assert solved["boundaries"]["a_end"]["inflow"] == pytest.approx(2.5 - 1.22 - 0.61**2 / 2)


@WAYS
def test_a_periodic_jump_drives_a_linear_field(tmp_path, degree, ranks):
    field = "3 * x + y"
    case = {"mesh": "perturbed", "n": 5, "exact": field, "conductivity": [[2, 1], [1, 2]],
            "boundaries": {"ymin": {"value": field}, "ymax": {"value": field}},
            "interfaces": {"across": {"periodic": ["xmin", "xmax"], "jump": 3}}}
    solved = solve(tmp_path, case, degree, ranks)
    assert solved["error"]["max"] < 1e-9
    assert solved["interfaces"]["across"]["flow"] == pytest.approx(7, **EXACT)


def test_a_periodic_layer_may_be_one_cell_thick(tmp_path):
    case = {"mesh": "cartesian", "n": 1, "source": 8, "exact": "4 * y * (1 - y)",
            "boundaries": {"ymin": {"value": 0}, "ymax": {"value": 0}},
            "interfaces": {"across": {"periodic": ["xmin", "xmax"]}}}
    assert solve(tmp_path, case, 1)["error"]["max"] < 1e-9


def test_a_curved_joint_between_unlike_meshes_conserves_and_converges(tmp_path):
    mesh = gmsh(tmp_path / "rod.msh", """SetFactory("OpenCASCADE");
        Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
        Disk(4) = {0, 0, 0, 1};
        Physical Surface("sleeve") = {3}; Physical Surface("rod") = {4};
        MeshSize{PointsOf{Surface{3};}} = 0.4; MeshSize{PointsOf{Surface{4};}} = 0.27;""",
                "-order", 2)
    case = {"mesh": str(mesh), "regions": {"rod": {"source": 4}}, "probes": {"centre": [0, 0]},
            "boundaries": {"outside": {"where": "x^2 + y^2 > 3", "value": 0}},
            "interfaces": {"fit": {"between": ["rod", "sleeve"], "resistance": 0.25}}}
    solved = solve(tmp_path, case, 2)
    assert abs(solved["balance"]) < 1e-9
    assert solved["probes"]["centre"] == pytest.approx(1.5 + 2 * math.log(2), rel=2e-4)
