"""Scripts, STEP and BREP files as -mesh."""
import math
import shutil
import subprocess

import pytest

from support import CASES, refusal, report, run

TWO_BOXES = """SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 1, 1, 1};
Box(2) = {1, 0, 0, 2, 1, 1};
"""
DISK = 'SetFactory("OpenCASCADE");\nDisk(1) = {0, 0, 0, 1};\n'


def export(folder, name, script=TWO_BOXES):
    (folder / "cad.geo").write_text(script)
    subprocess.run(["gmsh", "-0", "cad.geo", "-o", name], cwd=folder, check=True,
                   capture_output=True)
    return folder / name


@pytest.mark.parametrize("name, ranks", [("part.step", 2), ("part.brep", 1)])
def test_touching_solids_are_joined_and_numbered(tmp_path, name, ranks):
    """Two resistances in series: 1 / 2 + 2 / 4."""
    (tmp_path / "case.yaml").write_text("""
        regions: {1: {conductivity: 2}, 2: {conductivity: 4}}
        boundaries: {1: {value: 1}, 7: {value: 0}}""")
    result = report("-case", tmp_path / "case.yaml", "-mesh", export(tmp_path, name),
                    "-mesh_size", 0.5, ranks=ranks)
    assert result["regions"]["2"]["volume"] == pytest.approx(2)
    assert result["boundaries"]["1"]["inflow"] == pytest.approx(1, rel=1e-6)
    assert not result["warnings"]


def test_a_step_file_keeps_its_own_unit(tmp_path):
    step = export(tmp_path, "part.step")
    (tmp_path / "PART.Stp").write_text(step.read_text().replace(".MILLI.,.METRE.", "$,.METRE."))
    result = report("mesh", "-mesh", tmp_path / "PART.Stp", "-mesh_size", 1)
    assert result["volume"] == pytest.approx(3)
    assert "lengths are in metres" in str(result["notices"])


def test_solids_that_overlap_draw_a_warning(tmp_path):
    step = export(tmp_path, "part.step", TWO_BOXES.replace("{1, 0, 0", "{0.5, 0, 0"))
    assert "overlap" in str(report("mesh", "-mesh", step, "-mesh_size", 1)["warnings"])


def test_the_mesh_size_overrules_the_scripts(tmp_path):
    (tmp_path / "disk.geo").write_text(DISK + "Mesh.MeshSizeMax = 0.5;\n")
    cells = report("mesh", "-mesh", tmp_path / "disk.geo", "-mesh_size", 0.05)["cells"]
    assert cells == pytest.approx(math.pi / (math.sqrt(3) / 4 * 0.05 ** 2), rel=0.1)


def test_a_name_is_only_a_name_and_nothing_is_left_behind(tmp_path, monkeypatch):
    (tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(tmp_path / "scratch"))
    name = '-v "a"; $b %s.geo'
    (tmp_path / "disk.inc").write_text(DISK)
    (tmp_path / name).write_text('Include "disk.inc";\n')
    (tmp_path / f"{name}.opt").write_text('Error("the options were run");\n')
    assert report("mesh", "-mesh", f"./{name}", cwd=tmp_path)["volume"] > 3
    assert not list((tmp_path / "scratch").glob("fvpoisson*"))
    assert len(list(tmp_path.iterdir())) == 4


def test_a_script_under_another_name_is_not_run(tmp_path):
    (tmp_path / "part.msh").write_text(DISK + 'Printf("ran") > "ran.txt";\n')
    refusal("mesh", "-mesh", "part.msh", cwd=tmp_path)
    assert not (tmp_path / "ran.txt").exists()


@pytest.mark.parametrize("name, text, options, message", [
    ("a.geo", "Point(1) = {0, 0;\n", (), "line 1"),
    ("a.geo", DISK + "Exit;\n", (), "Exit"),
    ("a.geo", DISK, ("-mesh_size", 1e-7), "limit"),
    ("a.step", DISK, (), "not a STEP file"),
    ("a.brep", DISK, (), "a.brep"),
])
def test_a_bad_geometry_gets_one_message(tmp_path, name, text, options, message):
    (tmp_path / name).write_text(text)
    said = refusal("mesh", "-mesh", name, *options, cwd=tmp_path)
    assert message in said and len(said.splitlines()) == 1


def test_the_absence_of_gmsh_is_told_once_on_two_ranks(tmp_path, monkeypatch):
    monkeypatch.setenv("FVPOISSON_GMSH", str(tmp_path / "none"))
    assert refusal("mesh", "-mesh", CASES / "pipe.geo", ranks=2).count("needs Gmsh") == 1


def test_a_study_meshes_each_level_afresh_and_holds_the_closed_form(tmp_path):
    for name in ("pipe.geo", "pipe.yaml"):
        shutil.copy(CASES / name, tmp_path)
    runs = report("study", "-case", "pipe.yaml", cwd=tmp_path)["runs"]
    loss = 2 * math.pi * 0.04 * 130 / math.acosh((0.15 ** 2 + 0.05 ** 2 - 0.06 ** 2) / 0.015)
    estimate = runs[-1]["extrapolation"]["inflows"]["pipe"]
    assert abs(estimate["value"] - loss) < estimate["band"] < 0.1
    assert runs[-1]["volume"] == pytest.approx(math.pi * 0.02, rel=2e-4)
    assert not runs[-1]["warnings"]
    run("study", "-case", "pipe.yaml", "-levels", 14, cwd=tmp_path, status=2, timeout=30)


def test_the_heat_sink_as_a_step_file_gives_the_same_junction_on_two_ranks(tmp_path):
    """The reference is 68.2089 +- 0.0002. Faces 1 to 4 are the chip's edges, and 5 its underside.
    """
    step = export(tmp_path, "sink.step", (CASES / "heat_sink.geo").read_text())
    (tmp_path / "case.yaml").write_text("""
        scale: 0.001
        regions: {1: {conductivity: 120, power: 20}, 2: {conductivity: 200}}
        boundaries: {1: insulated, 2: insulated, 3: insulated, 4: insulated,
                     5: {h: 400, ambient: 35}, default: {h: 40, ambient: 25}}
        probes: {junction: [0, 0, -0.002]}""")
    result = report("-case", tmp_path / "case.yaml", "-mesh", step, "-accuracy", "1%",
                    "-goals", "junction", ranks=2)
    assert len(result["accuracy"]["steps"]) > 1
    band = result["bands"]["probes"]["junction"]
    assert abs(result["probes"]["junction"] - 68.2089) < band < 0.08


def test_layers_follow_a_curved_edge(tmp_path):
    """A quarter of a disk at phi = 1 on a half space passes 4 k a / 4."""
    (tmp_path / "disk.geo").write_text("""SetFactory("OpenCASCADE");
        Box(1) = {0, 0, 0, 3, 3, 3}; Disk(20) = {0, 0, 0, 1}; Rectangle(21) = {0, 0, 0, 2, 2};
        BooleanIntersection(22) = {Surface{20}; Delete;}{Surface{21}; Delete;};
        BooleanFragments{Volume{1}; Delete;}{Surface{22}; Delete;}
        Physical Volume(1) = {1};
        Physical Surface("disk") = Surface In BoundingBox{-1, -1, -1, 1.1, 1.1, 0.1};""")
    (tmp_path / "case.yaml").write_text("""
        boundaries:
          disk: {value: 1}
          far:
            where: max(x, y, z) > 2.999
            value: 2 / pi * asin(2 / (hypot(hypot(x, y) - 1, z) + hypot(hypot(x, y) + 1, z)))""")
    result = report("-case", tmp_path / "case.yaml", "-mesh", tmp_path / "disk.geo",
                    "-accuracy", 5e-3, "-goals", "disk")
    assert abs(result["boundaries"]["disk"]["inflow"] - 1) < \
        result["bands"]["boundaries"]["disk"]["inflow"]
    assert not result["warnings"]
