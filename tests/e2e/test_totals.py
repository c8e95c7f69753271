"""Axisymmetry, powers, point sources, conductors, held regions and fields, in both families."""
import json
import math
import subprocess
import sys

import pytest

from assemblies import (EXACT, FAMILIES, assert_within_band, meshed, refused, saved, solve,
                        solve_fully)
from support import BUILD, CASES, order, report, sanitized

ROD = {"mesh": "perturbed", "axisymmetric": "y",
       "exact": "cos(x^2) * exp(y)",
       "source": "(4 * sin(x^2) + (4 * x^2 - 1) * cos(x^2)) * exp(y)",
       "boundaries": {"default": {"value": "cos(x^2) * exp(y)"}}}


def rings(radii, size, solid=()):
    """Rings between circles named c0, c1 and so on. Those in `solid` are left out."""
    lines = [f"Circle({i + 1}) = {{0, 0, 0, {r}}}; Curve Loop({i + 1}) = {{{i + 1}}};"
             f'Physical Curve("c{i}") = {{{i + 1}}}; MeshSize{{{i + 1}}} = {size * r};'
             for i, r in enumerate(radii)]
    lines += [f'Plane Surface({i}) = {{{i + 1}, {i}}}; Physical Surface("ring{i}") = {{{i}}};'
              for i in range(1, len(radii)) if i not in solid]
    return meshed("\n".join(lines), "-order", 3)


@pytest.mark.parametrize("flux, least", [("overrelaxed", 1.8), ("cubic", 3.5), ("hybrid1", 2.7),
                                         ("hybrid2", 3.6)])
def test_a_heated_rod_keeps_the_order_of_each_scheme_up_to_the_axis(flux, least):
    coarse, fine = (solve(ROD, "-flux", flux, "-n", n, "-tol", 1e-12) for n in (16, 32))
    assert order(coarse, fine) > least and order(coarse, fine, "max") > least - 0.6
    assert fine["boundaries"]["xmax"]["area"] == pytest.approx(2 * math.pi)
    assert fine["volume"] == pytest.approx(math.pi)


def test_a_spherical_capacitor_in_r_and_z():
    mesh = meshed("""Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
        Rectangle(3) = {-3, -3, 0, 6, 3};
        BooleanDifference{Surface{1}; Delete;}{Surface{2, 3}; Delete;}
        Mesh.MeshSizeMax = 0.2;""", "-order", 3)
    case = {"axisymmetric": "x", "mesh": mesh,
            "boundaries": {"core": {"where": "hypot(x, y) < 1.01", "value": 1},
                           "shell": {"where": "hypot(x, y) > 1.98", "value": 0}}}
    assert solve(case)["boundaries"]["core"]["inflow"] == pytest.approx(8 * math.pi, rel=0.02)
    assert_within_band(solve(case, "-accuracy", 1e-4, ranks=3), "boundaries.core.inflow",
                       8 * math.pi)


@FAMILIES
@pytest.mark.parametrize("turned", [{}, {"axisymmetric": "y"}])
def test_every_power_is_met_on_a_coarse_curved_mesh(flux, turned):
    mesh = meshed('Disk(1) = {2, 0, 0, 1}; Physical Surface("disk") = {1};'
                  "Mesh.MeshSizeMax = 0.7;", "-order", 2)
    solved = solve({"mesh": mesh, **turned, "regions": {"disk": {"power": 5}},
                    "points": {"spot": {"at": [2.1, 0.2], "power": 0.25}},
                    "boundaries": {"heater": {"where": "x < 2", "power": 2},
                                   "cooler": {"where": "x > 2", "value": 0}}},
                   "-flux", flux, "-tol", 1e-12)
    assert solved["boundaries"]["heater"]["inflow"] == pytest.approx(2, **EXACT)
    assert solved["boundaries"]["cooler"]["inflow"] == pytest.approx(-7.25, **EXACT)


@FAMILIES
def test_a_flux_and_convection_add_up(flux):
    solved = solve_fully({"mesh": "perturbed", "n": 3, "boundaries": {
        "xmin": {"value": 0}, "xmax": {"h": 3, "ambient": 2, "flux": 4, "power": 2}}}, flux)
    assert solved["boundaries"]["xmax"]["mean"] == pytest.approx(3, **EXACT)


def test_a_well_in_a_disk():
    case = {"mesh": meshed("Disk(1) = {0, 0, 0, 1}; Mesh.MeshSizeMax = 0.15;", "-order", 3),
            "conductivity": 2, "points": {"well": {"at": [0.3, 0], "power": -1}},
            "boundaries": {"default": {"value": 0}}, "probes": {"gauge": [-0.2, 0]}}
    head = math.log(0.5 / (1 + 0.3 * 0.2)) / (4 * math.pi)  # by the well's image
    assert solve(case)["probes"]["gauge"] == pytest.approx(head, rel=0.02)
    assert_within_band(solve(case, "-accuracy", 1e-4, ranks=3), "probes.gauge", head)


@pytest.mark.parametrize("shield, ranks", [("foil", 1), ("tube", 3), ("hollow", 1)])
def test_a_coaxial_line_with_a_charged_floating_shield(shield, ranks):
    """The shield is a named curve, a meshed region, or the two sides of a gap in the mesh."""
    case = {"mesh": rings((1, 2, 3, 5), 0.2, solid=(2,) if shield == "hollow" else ()),
            "boundaries": {"c0": {"value": 1}, "c3": {"value": 0}}, "probes": {"on": [0, 2]}}
    if shield == "tube":
        case["regions"] = {"ring2": {"conductor": 0.5}}
    else:
        where = {"where": "abs(hypot(x, y) - 2.5) < 1"} if shield == "hollow" else {}
        case["boundaries"]["shield" if where else "c1"] = {"conductor": 0.5, **where}
    inner, outer = (2 * math.pi / math.log(ratio) for ratio in (2, 5 / (2 + (shield != "foil"))))
    value = (inner + 0.5) / (inner + outer)
    solved = solve(case, ranks=ranks)
    assert solved["probes"]["on"] == pytest.approx(value, rel=0.01)
    assert sum(solved["boundaries"][c]["inflow"] for c in ("c0", "c3")) == pytest.approx(-0.5)
    solved = solve(case, "-accuracy", 1e-4, ranks=ranks)
    assert_within_band(solved, "probes.on", value)
    assert_within_band(solved, "boundaries.c0.inflow", inner * (1 - value))


@FAMILIES
@pytest.mark.parametrize("hold, value", [({"value": 3}, 3), ({"conductor": 16}, 3)])
def test_a_held_region_reports_what_it_gives_the_rest(flux, hold, value):
    solved = solve_fully({
        "mesh": "triangles", "n": 4, "conductivity": 1,
        "regions": {"plate": {"where": "0.25 < x && x < 0.5", **hold}},
        "boundaries": {"xmin": {"value": 0}, "xmax": {"value": 1}}}, flux)
    assert solved["regions"]["plate"] == pytest.approx(
        {"volume": 0.25, "min": value, "mean": value, "max": value, "inflow": 16}, **EXACT)


@FAMILIES
def test_conductors_alone_hold_a_body(flux):
    case = {"mesh": "perturbed", "n": 3, "conductivity": 2,
            "boundaries": {"xmin": {"conductor": 6}, "xmax": {"conductor": -6}}}
    sides = solve_fully(case, flux)["boundaries"]
    assert sides["xmin"]["mean"] - sides["xmax"]["mean"] == pytest.approx(3, **EXACT)
    assert "no steady state" in refused({**case, "source": 1}, "-flux", flux)


@pytest.mark.parametrize("side, other, ranks, shorted", [
    ("ymin", {"value": 1}, 3, True), ("ymin", {"conductor": 1}, 1, True),
    ("ymin", {"h": 1, "ambient": 0}, 1, False), ("xmin", {"value": 1}, 1, False)])
def test_a_conductor_that_touches_a_value_is_a_short_circuit(side, other, ranks, shorted):
    case = {"mesh": "cartesian", "n": 4,
            "boundaries": {"xmin": {"h": 1, "ambient": 0}, "xmax": {"conductor": 1}, side: other}}
    warnings = solve(case, ranks=ranks)["warnings"]
    assert ["touches" in text and "(1, 0, 0)" in text for text in warnings] == [True] * shorted


@pytest.mark.parametrize("ranks", [1, 3])
def test_refined_cells_inherit_a_field(tmp_path, ranks):
    (tmp_path / "k.csv").write_text("k\n" + "1\n2\n4\n8\n" * 4)
    mesh = tmp_path / "grid.h5"
    report("mesh", "-mesh", "cartesian", "-n", 4, "-o", mesh)
    case = {"mesh": str(mesh), "fields": {"perm": str(tmp_path / "k.csv")}, "conductivity": "perm",
            "boundaries": {"xmin": {"value": 1}, "xmax": {"value": 0}}}
    runs = report("study", "-case", saved(case), "-levels", 3, ranks=ranks)["runs"]
    assert [run["boundaries"]["xmin"]["inflow"] for run in runs] == pytest.approx([32 / 15] * 3)
    assert "has 16 values" in refused(case, "-mesh", "cartesian", "-n", 5, ranks=ranks)


@pytest.mark.parametrize("case, message", [
    ({"points": {"p": {"at": [2, 0.5], "power": 1}}}, "outside the mesh"),
    ({"axisymmetric": "y", "dim": 3}, "2D"),
    ({"regions": {"a": {"where": "x < 0.5", "value": 1}, "b": {"where": "x > 0.5", "value": 2}}},
     "held apart, but touch"),
])
def test_a_total_that_cannot_be_is_refused(case, message):
    assert message in refused({"mesh": "cartesian", "n": 4, **case})


def test_a_mesh_that_crosses_the_axis_is_refused():
    assert "axis" in refused({"mesh": rings((1, 2, 3, 5), 0.2, solid=()), "axisymmetric": "y"})


def test_the_examples_give_their_known_answers():
    def example(name, *options):
        solved = report("-case", CASES / f"{name}.yaml", *options)
        assert not solved["warnings"]
        return solved

    assert example("chip_paste")["interfaces"]["paste"] == pytest.approx(
        {"area": 1e-4, "flow": 48, "jump": 8})
    assert_within_band(example("dam", "-accuracy", 1e-3), "boundaries.reservoir.inflow", 3.04986e-5)
    assert_within_band(example("composite", "-accuracy", 1e-2), "interfaces.along.flow",
                       math.sqrt(31 / 13))
    rims = example("wells")["boundaries"]
    assert rims["xmin"]["inflow"] + rims["xmax"]["inflow"] == pytest.approx(0.016)
    # Three coaxial capacitors in series, as long as the foils; the stray field is left out.
    steps = [math.log(b / a) / length for a, b, length in ((2, 4, 3), (4, 6, 2), (6, 8, 1))]
    foil = example("bushing")["boundaries"]["inner_foil"]
    assert foil["mean"] == pytest.approx(1e5 * (1 - steps[0] / sum(steps)), rel=0.1)


def test_the_library_joins_parts_of_a_mesh_that_it_is_handed():
    if sanitized():
        pytest.skip("an ordinary program cannot load a sanitized library")
    case = {"regions": {"lid": {"where": "x > 1.5", "value": 3}}, "conductivity": 1,
            "boundaries": {"cold": {"where": "x == 0", "value": 0}},
            "interfaces": {"j": {"between": ["untagged", "untagged"], "resistance": 1.5}}}
    points = [[x, y] for x in (0, 1, 1, 1.5, 2) for y in (0, 1)]
    script = f"""import fvpoisson, json
mesh = fvpoisson.Mesh({points}, [[0, 2, 3, 1], [4, 6, 7, 5], [6, 8, 9, 7]])
print(json.dumps(fvpoisson.solve({case}, mesh=mesh).summary))"""
    done = subprocess.run([sys.executable, "-B", "-W", "error::UserWarning", "-c", script],
                          cwd=BUILD / "python", capture_output=True, text=True, check=True)
    solved = json.loads(done.stdout)
    assert solved["interfaces"]["j"] == pytest.approx({"area": 1, "flow": -1, "jump": -1.5})
    assert solved["regions"]["lid"]["inflow"] == pytest.approx(1) and not solved["warnings"]
