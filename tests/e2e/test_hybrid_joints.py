"""Joints whose faces the hybrid schemes must cut or bend; test_interfaces.py has the others."""
import math

import pytest

from assemblies import meshed, solve, two_blocks


@pytest.mark.parametrize("dim, linear, ranks", [(2, "auto", 1), (3, "auto", 1), (3, "amg", 3)])
def test_what_a_joint_leaves_of_a_face_keeps_its_condition(dim, linear, ranks):
    field = "x^2 - y^2 + x * y"
    case = {"mesh": two_blocks(dim, 0.61), "exact": field,
            "boundaries": {"a_end": {"flux": "2 + y"}, "default": {"value": field}},
            "interfaces": {"joint": {"between": ["a_end", "b_end"]}}}
    solved = solve(case, "-flux", "hybrid1", "-tol", 1e-12, "-linear", linear, ranks=ranks)
    assert solved["error"]["max"] < 1e-9
    assert solved["boundaries"]["a_end"]["inflow"] == pytest.approx(2.5 - 1.22 - 0.61**2 / 2)


@pytest.mark.parametrize("linear", ["auto", "amg"])
def test_a_curved_joint_between_unlike_meshes_conserves_and_converges(linear):
    mesh = meshed("""Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
        Disk(4) = {0, 0, 0, 1};
        Physical Surface("sleeve") = {3}; Physical Surface("rod") = {4};
        MeshSize{PointsOf{Surface{3};}} = 0.4; MeshSize{PointsOf{Surface{4};}} = 0.27;""",
                  "-order", 2)
    case = {"mesh": mesh, "regions": {"rod": {"source": 4}}, "probes": {"centre": [0, 0]},
            "boundaries": {"outside": {"where": "x^2 + y^2 > 3", "value": 0}},
            "interfaces": {"fit": {"between": ["rod", "sleeve"], "resistance": 0.25}}}
    solved = solve(case, "-flux", "hybrid2", "-tol", 1e-12, "-linear", linear)
    assert abs(solved["balance"]) < 1e-9
    assert solved["probes"]["centre"] == pytest.approx(1.5 + 2 * math.log(2), rel=2e-4)
