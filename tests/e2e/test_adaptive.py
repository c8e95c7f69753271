"""-accuracy: true bands at every step, and an honest end."""
import csv
import json
import math

import pytest

from support import CASES, gmsh, report, run

with open(CASES / "references.tsv") as table:
    REFERENCES = list(csv.DictReader(table, delimiter="\t"))


def write_case(folder, text):
    (folder / "case.yaml").write_text(text)
    return folder / "case.yaml"


def assert_held(result, path, value, doubt=0):
    for step in result["accuracy"]["steps"]:
        assert abs(step[path]["value"] - value) <= step[path]["band"] + doubt, step


def short_run(*args, **options):
    done = run(*args, "-json", status=4, **options)
    result = json.loads(done.stdout)
    assert not result["accuracy"]["met"]
    return result, done.stderr


@pytest.mark.parametrize("part, accuracy, options", [
    ("pipe", 1e-6, ()), ("square_coax", 1e-6, ()), ("iso2", 1e-4, ("-goals", "inside,G")),
    ("spheres", 1e-3, ()), ("iso4", 1e-2, ("-flux", "hybrid1")),
    ("pcb", 2e-2, ("-flux", "hybrid1")),
])
def test_each_part_meets_its_accuracy_and_holds_its_reference(part, accuracy, options):
    result = report("-case", CASES / f"{part}.yaml", "-mesh", CASES / f"{part}.geo",
                    "-accuracy", accuracy, *options)
    assert result["accuracy"]["met"] and result["accuracy"]["reached"] <= accuracy
    assert not result["warnings"]
    for row in (row for row in REFERENCES if row["problem"] == part):
        assert_held(result, row["json_path"], float(row["value"]), float(row["uncertainty"]))
    cells = [step["cells"] for step in result["accuracy"]["steps"]]
    assert sum(cells[:-1]) <= 2 * cells[-1]


def test_a_warning_is_not_repeated_for_each_mesh(tmp_path):
    case = write_case(tmp_path, """
regions: {corner: {where: x < 0.5 && y < 0.5, conductivity: 20}}
boundaries: {xmin: {value: 0}, xmax: {value: 1}}""")
    result = report("-case", case, "-mesh", "cartesian", "-n", 4, "-accuracy", 1e-4)
    assert len(result["accuracy"]["steps"]) > 2
    assert ["in no region" in warning for warning in result["warnings"]] == [True]


def test_ranks_agree_and_the_final_mesh_can_be_used_again(tmp_path):
    case = ("-case", CASES / "square_coax.yaml")
    one, three = (report(*case, "-accuracy", 1e-4, "-o", tmp_path / "out.h5", ranks=ranks)
                  for ranks in (1, 3))
    band = one["bands"]["boundaries"]["core"]["inflow"]
    flow = three["boundaries"]["core"]["inflow"]
    assert one["boundaries"]["core"]["inflow"] == pytest.approx(flow, abs=band)
    again = report(*case, "-mesh", tmp_path / "out.h5", "-accuracy", 1e-4)
    assert [step["cells"] for step in again["accuracy"]["steps"]] == [three["cells"]]
    assert again["boundaries"]["core"]["inflow"] == pytest.approx(flow, rel=1e-6)


@pytest.mark.parametrize("mesh, dim, accuracy", [
    ("cartesian", 2, 1e-6), ("composite", 2, 1e-6), ("cartesian", 3, 1e-2)])
def test_cells_with_hanging_nodes_resolve_a_crack_tip(tmp_path, mesh, dim, accuracy):
    """phi = Re sqrt(z - 1/2) is 0 on the left half of y = 0, and passes nothing on the right."""
    tip = "sqrt((hypot(x - 0.5, y) + x - 0.5) / 2)"
    case = write_case(tmp_path, f"""
        conductivity: 1
        boundaries:
          held: {{where: y < 1e-12 && x < 0.5, value: 0}}
          free: {{where: y < 1e-12 && x > 0.5, flux: 0}}
          default: {{value: "{tip}"}}
        probes: {{near: {[0.6, 0.1, 0.5][:dim]}}}""")
    result = report("-case", case, "-mesh", mesh, "-n", 4, "-dim", dim, "-accuracy", accuracy,
                    "-goals", "near", "-flux", "hybrid1")
    assert result["accuracy"]["met"] and len(result["accuracy"]["steps"]) > 1
    assert_held(result, "probes.near", math.sqrt((math.hypot(0.1, 0.1) + 0.1) / 2))


def test_a_geometry_is_meshed_again_when_its_curved_cells_are_too_coarse(tmp_path):
    script = (CASES / "pipe.geo").read_text().replace("size = 0.02", "size = 0.2")
    mesh = gmsh(tmp_path / "pipe.msh", script, "-order", 2)
    options = ("-case", CASES / "pipe.yaml", "-accuracy", 1e-7)
    loss = float(REFERENCES[0]["value"])
    assert_held(report(*options, "-mesh", tmp_path / "pipe.geo"), "boundaries.pipe.inflow", loss)
    result, said = short_run(*options, "-mesh", mesh, "-o", "none")
    assert "true surface" in said and result["cells"] < 2000
    assert_held(result, "boundaries.pipe.inflow", loss)


def test_at_the_limit_of_cells_the_result_is_written_with_true_bands(tmp_path):
    result, said = short_run("-case", CASES / "square_coax.yaml", "-accuracy", 1e-9,
                             "-max_cells", 1500, "-o", tmp_path / "out.h5")
    assert "-max_cells" in said and 1000 < result["cells"] <= 1500
    assert_held(result, "boundaries.core.inflow", 190.2906131758079)
    assert (tmp_path / "out.h5").exists()


@pytest.mark.parametrize("ranks", [1, 2])
def test_an_infinite_flow_is_named_and_the_other_goals_are_met(tmp_path, ranks):
    """By symmetry, phi is 1/2 on the diagonal."""
    case = write_case(tmp_path, """
        conductivity: 1
        boundaries: {xmin: {value: 1}, ymin: {value: 0}}
        probes: {middle: [0.3, 0.3]}""")
    result, said = short_run("-case", case, "-mesh", "perturbed", "-n", 4, "-accuracy", 1e-6,
                             "-o", "none", ranks=ranks)
    assert "infinite" in said and "(0, 0, 0)" in said and len(result["accuracy"]["steps"]) <= 6
    assert result["bands"]["boundaries"]["xmin"]["inflow"] is None
    assert abs(result["probes"]["middle"] - 0.5) <= result["bands"]["probes"]["middle"] < 1.1e-6


def test_a_narrow_gap_is_not_taken_for_a_contact(tmp_path):
    case = write_case(tmp_path, """
        conductivity: 1
        boundaries: {xmin: {value: "min(1, y / 1e-4)"}, ymin: {value: 0}}""")
    result = report("-case", case, "-mesh", "triangles", "-n", 4, "-accuracy", 1e-3)
    assert result["accuracy"]["met"]


def test_a_probe_on_a_point_source_is_infinite_at_once(tmp_path):
    case = write_case(tmp_path, """
        conductivity: 1
        boundaries: {default: {value: 0}}
        points: {well: {at: [0.3, 0.4], power: 1}}
        probes: {head: [0.3, 0.4]}""")
    result, said = short_run("-case", case, "-mesh", "triangles", "-n", 4, "-accuracy", 1e-3,
                             "-goals", "head", "-o", "none")
    assert "point source" in said and len(result["accuracy"]["steps"]) == 1


def test_a_point_too_singular_for_the_digits_ends_the_run_soon(tmp_path):
    """At a contrast of 100, the error of a checkerboard falls as h^(1/4)."""
    case = write_case(tmp_path, """
        conductivity: "(x - 0.5) * (y - 0.5) > 0 ? 100 : 1"
        boundaries: {xmin: {value: 1}, xmax: {value: 0}}""")
    result, said = short_run("-case", case, "-mesh", "cartesian", "-n", 4, "-accuracy", 1e-5,
                             "-o", "none")
    assert "stopped shrinking" in said and "(0.5, 0.5, 0)" in said and result["cells"] < 5000
    assert_held(result, "boundaries.xmin.inflow", 10)


def test_the_heat_sink_has_a_band_of_two_hundredths_on_few_cells():
    """Round cells need 17,000, and layers along the singular edges far fewer."""
    result = report("-case", CASES / "heat_sink.yaml", "-mesh", CASES / "heat_sink.geo",
                    "-accuracy", 2.6e-3, "-goals", "junction")
    assert result["bands"]["probes"]["junction"] < 0.02 and result["cells"] < 14000
    assert_held(result, "probes.junction", 68.2089, 0.0002)


def test_iso_10211_case_2_is_within_the_standards_tolerance():
    published = dict(zip("ABCDEFGHI", (7.1, 0.8, 7.9, 6.3, 0.8, 16.4, 16.3, 16.8, 18.3)))
    result = report("-case", CASES / "iso2.yaml", "-flux", "hybrid1")
    assert result["probes"] == pytest.approx(published, abs=0.1)
    assert result["boundaries"]["inside"]["inflow"] == pytest.approx(9.5, abs=0.1)


def test_a_geometry_that_cannot_be_meshed_again_keeps_its_first_result(tmp_path):
    script = (CASES / "pipe.geo").read_text().replace("size = 0.02", "size = 0.2")
    (tmp_path / "pipe.geo").write_text(
        script + 'If (Mesh.ElementOrder > 2) Error("too curved"); EndIf\n')
    result, said = short_run("-case", CASES / "pipe.yaml", "-mesh", tmp_path / "pipe.geo",
                             "-accuracy", 1e-3, "-o", tmp_path / "out.h5")
    assert "too curved" in said and (tmp_path / "out.h5").exists()
    assert_held(result, "boundaries.pipe.inflow", float(REFERENCES[0]["value"]))
