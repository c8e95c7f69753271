"""Resistances, surface sources, parts meshed apart and periodic pairs, in both families."""
import math
import re

import pytest

from assemblies import (EXACT, FAMILIES, assert_within_band, layer_with_pile, meshed, refused,
                        saved, sector, solve, solve_fully, two_blocks)
from support import DATA, gmsh, report

WAYS = pytest.mark.parametrize("flux, ranks", [("overrelaxed", 1), ("overrelaxed", 3),
                                               ("hybrid0", 1), ("hybrid1", 3), ("hybrid2", 1)])
HALVES = {"a": {"where": "x < 0.5"}, "b": {"where": "x > 0.5", "conductivity": 4}}


@WAYS
def test_a_resistance_with_a_source_in_it_is_exact(flux, ranks):
    # 1 flows in from the left and 3 out to the right, so a mean of 2 crosses the resistance.
    field = "y + (x < 0.5 ? -x : -0.7 - 0.75 * (x - 0.5))"
    solved = solve_fully({
        "mesh": "triangles", "dim": 3, "n": 2, "exact": field,
        "conductivity": 1, "regions": HALVES,
        "boundaries": {"default": {"value": field}},
        "interfaces": {"paste": {"between": ["a", "b"], "resistance": 0.1, "power": 2}},
        "probes": {"before": [0.499999, 0.3, 0.4], "after": [0.500001, 0.3, 0.4]}}, flux, ranks)
    assert solved["error"]["max"] < 1e-9
    assert solved["interfaces"]["paste"] == pytest.approx(
        {"area": 1, "flow": 2, "jump": 0.2, "source": 2}, **EXACT)
    assert solved["probes"] == pytest.approx({"before": -0.199999, "after": -0.40000075}, **EXACT)


@WAYS
@pytest.mark.parametrize("dim, resistance", [(2, 0.5), (3, 0)])
def test_unlike_meshes_carry_a_piecewise_linear_field(dim, resistance, flux, ranks):
    field = f"y + z + (x < 1 ? -4 * x : -4 - {4 * resistance} - (x - 1))"
    solved = solve_fully({
        "mesh": two_blocks(dim), "exact": field, "conductivity": 1,
        "regions": {"b": {"conductivity": 4}}, "boundaries": {"default": {"value": field}},
        "interfaces": {"joint": {"between": ["a_end", "b_end"], "resistance": resistance}}},
        flux, ranks)
    assert solved["error"]["max"] < 1e-9
    assert solved["interfaces"]["joint"] == pytest.approx(
        {"area": 1, "flow": 4, "jump": 4 * resistance}, **EXACT)
    assert solved["boundaries"]["a_end"]["inflow"] == 0


@FAMILIES
@pytest.mark.parametrize("dim, condition", [
    (2, {"power": 2 * 0.39}), (3, {"h": 4, "ambient": "2 * x + y + 0.5"}),
    (3, {"value": "2 * x + y"})])
def test_what_a_joint_leaves_of_a_face_keeps_its_condition(dim, condition, flux):
    solved = solve_fully({
        "mesh": two_blocks(dim, 0.61), "exact": "2 * x + y",
        "boundaries": {"a_end": condition, "default": {"value": "2 * x + y"}},
        "interfaces": {"joint": {"between": ["a", "b"]}}}, flux)
    assert solved["error"]["max"] < 1e-9
    assert solved["boundaries"]["a_end"]["inflow"] == pytest.approx(2 * 0.39, **EXACT)
    assert solved["interfaces"]["joint"]["flow"] == pytest.approx(-2 * 0.61, **EXACT)


@WAYS
def test_a_periodic_jump_drives_a_linear_field(flux, ranks):
    field = "3 * x + y"
    solved = solve_fully({
        "mesh": "perturbed", "n": 5, "exact": field, "conductivity": [[2, 1], [1, 2]],
        "boundaries": {"ymin": {"value": field}, "ymax": {"value": field}},
        "interfaces": {"across": {"periodic": ["xmin", "xmax"], "jump": 3}}}, flux, ranks)
    assert solved["error"]["max"] < 1e-9
    assert solved["interfaces"]["across"]["flow"] == pytest.approx(7, **EXACT)


@pytest.mark.parametrize("top, jump, dim, ranks, clashes", [
    ({"value": 0}, 1, 2, 1, True), ({"value": "x * z"}, 0, 3, 3, True),
    ({"conductor": 0}, 1, 2, 1, True), ({"conductor": 1}, 0, 3, 1, False),
    ({"value": "2 * x + z"}, 2, 3, 3, False), ({"value": "sin(2 * pi * x)"}, 0, 2, 1, False)])
def test_values_that_contradict_a_periodic_pair_draw_a_warning(top, jump, dim, ranks, clashes):
    case = {"mesh": "perturbed", "n": 4, "dim": dim,
            "boundaries": {"ymin": {"h": 1, "ambient": 0}, "ymax": top},
            "interfaces": {"across": {"periodic": ["xmin", "xmax"], "jump": jump}}}
    warnings = solve(case, ranks=ranks)["warnings"]
    assert any("differ by its jump" in text for text in warnings) == clashes


@FAMILIES
def test_a_periodic_layer_may_be_one_cell_thick(flux):
    solved = solve_fully({
        "mesh": "cartesian", "n": 1, "exact": "2 * x + y",
        "boundaries": {"ymin": {"value": "2 * x"}, "ymax": {"value": "2 * x + 1"}},
        "interfaces": {"across": {"periodic": ["xmin", "xmax"], "jump": 2}}}, flux)
    assert solved["interfaces"]["across"]["flow"] == pytest.approx(2, **EXACT)


@pytest.mark.parametrize("dim, ranks", [(2, 3), (3, 1)])
def test_a_sector_of_a_ring_is_periodic_by_rotation(dim, ranks):
    field = "hypot(x, y)^3 * sin(3 * atan2(y, x) + 1) / 8 + atan2(y, x)"
    case = {"mesh": sector(120, dim), "exact": field, "probes": {"p": [1.5, 0.01, 0.2][:dim]},
            "boundaries": {"inner": {"value": field}, "outer": {"value": field}},
            "interfaces": {"turn": {"periodic": ["first", "second"], "jump": "2 * pi / 3"}}}
    flow = (7 / 8 * math.cos(1) + math.log(2)) * (1 if dim == 2 else 0.5)
    assert solve(case, ranks=ranks)["interfaces"]["turn"]["flow"] == pytest.approx(flow, rel=0.05)
    assert_within_band(solve(case, "-accuracy", 1e-2, "-goals", "turn", ranks=ranks),
                       "interfaces.turn.flow", flow)


def test_a_periodic_checkerboard_has_the_geometric_mean_of_its_conductivities():
    solved = solve({
        "mesh": "cartesian", "n": 4, "conductivity": "(x - 0.5) * (y - 0.5) > 0 ? 4 : 1",
        "interfaces": {"x": {"periodic": ["xmin", "xmax"], "jump": 1},
                       "y": {"periodic": ["ymin", "ymax"]}}}, "-accuracy", 1e-2)
    assert_within_band(solved, "interfaces.x.flow", 2)


def test_a_sheet_pile_through_half_a_layer_passes_half_of_k_times_the_head():
    case = {"mesh": layer_with_pile(), "conductivity": 3, "boundaries": {
        "upstream": {"where": "y == 1 && x < 0", "value": 2},
        "downstream": {"where": "y == 1 && x > 0", "value": 0}, "pile": "insulated"}}
    assert_within_band(solve(case, "-accuracy", 1e-2), "boundaries.upstream.inflow", 3)
    study = report("study", "-case", saved(case), "-levels", 3)["runs"]
    errors = [3 - run["boundaries"]["upstream"]["inflow"] for run in study]
    # The flow is singular at the tip, which leaves the first order.
    assert errors[1] / errors[2] == pytest.approx(2, rel=0.15) and errors[2] > 0


@FAMILIES
def test_a_named_curve_reports_what_crosses_it_and_can_carry_a_source(flux):
    case = {"mesh": layer_with_pile(), "boundaries": {"default": {"value": "y - 3 * x"}},
            "interfaces": {"pile": {}}}
    assert solve_fully(case, flux)["interfaces"]["pile"] == pytest.approx(
        {"area": 0.5, "flow": 1.5, "jump": 0}, **EXACT)
    case["interfaces"]["pile"] = {"flux": 8}
    assert solve_fully(case, flux)["boundaries"]["untagged"]["inflow"] == pytest.approx(-4)


def test_a_slight_gap_stays_joined_however_fine_the_mesh_becomes():
    mesh = meshed("""Rectangle(1) = {0, 0, 0, 1, 1}; Rectangle(2) = {1.00005, 0, 0, 1, 0.61};
        Mesh.MeshSizeMax = 0.3;""")
    solved = solve({"mesh": mesh, "interfaces": {"joint": {"between": ["untagged", "untagged"]}},
                    "boundaries": {"cold": {"where": "x == 0", "value": 0},
                                   "hot": {"where": "x > 1.99", "value": 1}}}, "-accuracy", 1e-4)
    assert solved["interfaces"]["joint"]["area"] == pytest.approx(0.61, **EXACT)


@FAMILIES
def test_the_facets_of_a_pin_and_its_bore_leave_no_slivers_open(flux):
    mesh = meshed("""Cylinder(1) = {0, 0, 0, 0, 0, 1, 2}; Cylinder(2) = {0, 0, 0, 0, 0, 1, 1};
        BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
        Cylinder(4) = {0, 0, 0, 0, 0, 1, 1}; Rotate{{0, 0, 1}, {0, 0, 0}, 0.3}{Volume{4};}
        Physical Volume("pin") = {4}; Physical Volume("sleeve") = {3};
        MeshSize{PointsOf{Volume{3};}} = 0.6; MeshSize{PointsOf{Volume{4};}} = 0.4;""", dim=3)
    solved = solve_fully({
        "mesh": mesh, "regions": {"pin": {"power": 5}},
        "boundaries": {"bore": {"where": "hypot(x, y) < 1.1 && z > 0 && z < 1", "flux": 0},
                       "skin": {"where": "hypot(x, y) > 1.8 && z > 0 && z < 1", "value": 0}},
        "interfaces": {"fit": {"between": ["pin", "sleeve"], "resistance": 0.2}}}, flux)
    assert solved["boundaries"]["bore"]["condition"] == "interface"
    assert solved["interfaces"]["fit"] == pytest.approx(
        {"area": 2 * math.pi, "flow": 5, "jump": 1 / (2 * math.pi)}, rel=0.02)


def test_each_side_of_a_resistance_keeps_its_own_extremes_and_a_probe_on_it_warns():
    solved = solve({"mesh": "triangles", "n": 2, "conductivity": 1, "regions": HALVES,
                    "boundaries": {"xmin": {"flux": 4}, "xmax": {"value": 0}},
                    "interfaces": {"paste": {"between": ["a", "b"], "resistance": 1}},
                    "probes": {"on": [0.5, 0.3]}}, "-flux", "hybrid", ranks=3)
    assert solved["regions"]["a"]["min"] == pytest.approx(4.5)
    assert solved["regions"]["b"]["max"] == pytest.approx(0.5)
    assert 'probe "on" lies on the resistance "paste"' in solved["warnings"][0]


def fault(folder, name, more=""):
    source = DATA / "faults" / name
    gmsh(folder / "mesh.msh", (source / "mesh.geo").read_text())
    (folder / "case.yaml").write_text((source / "case.yaml").read_text() + more)
    return folder / "case.yaml"


@pytest.mark.parametrize("flux, ranks", [("overrelaxed", 3), ("hybrid", 1), ("cubic", 1)])
def test_a_value_holds_on_the_part_of_its_group_that_is_inside(tmp_path, flux, ranks):
    solved = report("-case", fault(tmp_path, "group-partly-inside"), "-flux", flux, ranks=ranks)
    assert solved["boundaries"]["plus"]["inflow"] == pytest.approx(3, rel=1e-6)


@pytest.mark.parametrize("ranks", [1, 3])
def test_bodies_that_overlap_are_named_with_the_cure(tmp_path, ranks):
    warning, = report("-case", fault(tmp_path, "overlapping-bodies"), ranks=ranks)["warnings"]
    assert all(word in warning for word in ("overlap", '"block"', '"heater"', "BooleanFragments"))


def test_the_line_that_the_warning_offers_joins_a_curved_contact(tmp_path):
    case = fault(tmp_path, "unmerged-curved")
    warning, = report("-case", case)["warnings"]
    case.write_text(case.read_text() + re.search("interfaces: .*", warning).group())
    for flux, ranks in ("overrelaxed", 3), ("hybrid", 1):
        solved = report("-case", case, "-flux", flux, ranks=ranks)
        assert not solved["warnings"] and abs(solved["balance"]) < 1e-7
        # The wire's sixteen facets hold 2.6% less than its circle.
        assert solved["phi"]["max"] == pytest.approx(0.275 + math.log(2) / 2, rel=0.03)


def test_a_curved_joint_on_curved_cells_meets_its_band(tmp_path):
    case = fault(tmp_path, "unmerged-curved", "interfaces: {fit: {between: [wire, sleeve]}}\n"
                 "probes: {centre: [0, 0]}\n")
    geometry = (tmp_path / "mesh.geo").read_text().replace("0.05", "0.27")
    gmsh(tmp_path / "mesh.msh", geometry, "-order", 3)
    assert_within_band(report("-case", case, "-accuracy", 1e-3), "probes.centre",
                       0.275 + math.log(2) / 2)


@pytest.mark.parametrize("order", [1, 2])
def test_a_rod_with_clearance_in_its_sleeve_draws_no_warning(order):
    mesh = meshed("""Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;};
        Disk(4) = {0, 0, 0, 0.99};
        MeshSize{PointsOf{Surface{3};}} = 0.2; MeshSize{PointsOf{Surface{4};}} = 0.4;""",
                  "-order", order)
    assert not report("mesh", "-mesh", mesh)["warnings"]


@pytest.mark.parametrize("case, message", [
    ({"interfaces": {"j": {"between": ["xmin", "xmax"]}}}, "do not touch"),
    ({"interfaces": {"j": {"between": ["xmin", "xmx"]}}}, 'did you mean "xmax"'),
    ({"regions": HALVES, "interfaces": {"j": {"between": ["a", "b"], "resistance": "y - 0.5"}}},
     "must not be negative"),
    ({"boundaries": {"part": {"where": "x == 1 && y < 0.5"}},
      "interfaces": {"j": {"periodic": ["xmin", "part"]}}}, "no translation or rotation"),
    ({"flux": "cubic", "interfaces": {"j": {"periodic": ["xmin", "xmax"]}}}, "cubic"),
    ({"interfaces": {"j": {"periodic": ["xmin", "xmax"]}, "k": {"periodic": ["xmax", "xmin"]}}},
     "both join the face"),
])
def test_an_interface_that_cannot_be_is_refused(case, message):
    assert message in refused({"mesh": "cartesian", "n": 4, **case})


def test_a_bare_flux_inside_the_body_is_sent_to_interfaces():
    assert "under interfaces" in refused({"mesh": layer_with_pile(),
                                          "boundaries": {"pile": {"flux": 1}}})
