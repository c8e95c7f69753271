"""MED, UNV, Abaqus and Fluent meshes. Other projects' files are in test_public_meshes.py."""
import shutil

import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose

import hdf5_meshes
from hdf5_meshes import datasets
from support import DATA, gmsh, refusal, report

MESHES = DATA / "meshes"

# A quarter of a ring, in triangles and quadrilaterals.
RING = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0}; Point(4) = {3, 0, 0};
Line(1) = {2, 3}; Line(2) = {3, 4}; Transfinite Curve{1, 2} = 2;
a[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Curve{1}; Layers{3}; Recombine; };
b[] = Extrude {{0, 0, 1}, {0, 0, 0}, Pi / 2} { Curve{2}; Layers{3}; };
Mesh.SaveGroupsOfNodes = 1;
"""
PLANE = RING + """
Physical Surface("inside") = {a[1]}; Physical Surface("ring") = {a[1], b[1]};
Physical Curve("cut") = {1, 2};
"""
SOLID = RING + """
c[] = Extrude {0, 0, 1} { Surface{a[1]}; Layers{1}; Recombine; };
d[] = Extrude {0, 0, 1} { Surface{b[1]}; Layers{1}; Recombine; };
e[] = Extrude {0, 0, 1} { Surface{d[0]}; Layers{1}; };
Physical Volume("inside") = {c[1]}; Physical Volume("ring") = {c[1], d[1], e[1]};
Physical Surface("cut") = {a[1], b[1]};
"""


def sizes(told):
    return {name: item.get("area", item.get("volume"))
            for kind in ("boundaries", "inner_faces", "regions")
            for name, item in told[kind].items()}


def describe(path, saved="none"):
    told = report("mesh", "-mesh", path, "-o", saved)
    assert not [warning for warning in told["warnings"] if "poor" not in warning]
    return told


def bulges(path):
    """The sum of their sizes, in each cell by its place."""
    found = datasets(path)
    rows = found["mesh/curved/cells"]
    sums = np.add.reduceat(np.linalg.norm(found["mesh/curved/bulges"], axis=1), rows[:, 3])
    return sums[np.lexsort(found["mesh/cell_centroid"][rows[:, 0]].round(6).T)]


@pytest.mark.parametrize("incomplete", [0, 1])
@pytest.mark.parametrize("form", ["unv", "inp"])
@pytest.mark.parametrize("script, dim", [(PLANE, 2), (SOLID, 3)], ids=["plane", "solid"])
def test_gmsh_gives_the_same_curved_mesh_in_other_formats(tmp_path, script, dim, form, incomplete):
    told = {}
    script += f"Mesh.ElementOrder = 2; Mesh.SecondOrderIncomplete = {incomplete};\n"
    if (form, dim, incomplete) == ("inp", 3, 0):  # the format has no prism of 18 nodes
        script = script.replace(", d[1], e[1]}", "}").replace(", b[1]}", "}")
    for name in ("msh", form):
        path = gmsh(tmp_path / f"m.{name}", script, dim=dim).rename(tmp_path / "any name")
        told[name] = describe(path, tmp_path / f"{name}.h5")
    assert told[form]["cells"] == told["msh"]["cells"]
    for group in ("inside", "ring", "cut"):
        assert sizes(told[form])[group] == pytest.approx(sizes(told["msh"])[group])
    assert_allclose(bulges(tmp_path / f"{form}.h5"), bulges(tmp_path / "msh.h5"), rtol=1e-9)


@pytest.mark.parametrize("name, first, whole, base", [
    ("quadratic", 1 / 6, 2, 3), ("complete", 1, 1, 1), ("polyhedra", 1.5, 2, 3),
    ("polygons", 0.5, 2, 1)])
def test_med_files_of_salomes_library_have_their_groups_and_no_false_bulge(
        tmp_path, name, first, whole, base):
    found = sizes(describe(MESHES / "med" / f"{name}.med", tmp_path / "m.h5"))
    assert [found["première"], found["all cells"], found["base"]] == pytest.approx(
        [first, whole, base])
    assert "mesh/curved/cells" not in datasets(tmp_path / "m.h5")


def test_a_med_file_keeps_its_curvature_and_tells_of_further_meshes(tmp_path):
    path = shutil.copy(MESHES / "med" / "quadratic.med", tmp_path)
    with h5py.File(path, "a") as file:
        file.copy("ENS_MAA/part", "ENS_MAA/second")
        step = next(iter(file["ENS_MAA/part"].values()))
        step["NOE/COO"][step["MAI/T10/NOD"][4] - 1] -= 0.05
    told = report("mesh", "-mesh", path, "-o", tmp_path / "m.h5", ranks=2)
    assert 'only "part" is read' in told["warnings"][0]
    assert_allclose(bulges(tmp_path / "m.h5"), [0.05])
    with h5py.File(path, "a") as file:
        next(iter(file["ENS_MAA/part"].values()))["MAI/T10/NOD"][0] = 999
    assert "T10/NOD has 999" in refusal("mesh", "-mesh", path)


def test_an_assembly_places_each_instance_and_names_its_sets():
    told = describe(MESHES / "abaqus" / "assembly.inp")
    assert sizes(told) == pytest.approx({
        "A": 6, "B 2": 6, "A.Body": 6, "B 2.Body": 6, "Steel": 12, "second": 6,
        "A.Top": 2, "B 2.Top": 2, "front": 3, "skin": 22, "A.Every": 22, "B 2.Every": 22})
    assert_allclose([told["bounding_box"]["min"], told["bounding_box"]["max"]],
                    [[-2, 0, 0], [1, 6, 3]], atol=1e-14)


@pytest.mark.parametrize("system, kind, nodes, low, high", [
    ("5, 6, 7", "R", "1, 0, 0; 0, 2, 0; 0, 0, 3", [5, 6, 7], [6, 8, 10]),
    ("1, 0, 0, 1, 4, 9", "R", "1, 0, 0; 0, 2, 0; 0, 0, 3", [-1, 0, 0], [1, 1, 3]),
    ("0, 0, 0, 0, 0, 2\n3, 0, 1", "C", "1, 0, 0; 2, 90, 0; 0, 0, 3", [0, 0, 0], [2, 3, 1]),
    ("", "S", "1, 0, 0; 2, 90, 0; 3, 0, 90", [0, 0, 0], [1, 2, 3])])
def test_nodes_may_be_in_a_local_system(tmp_path, system, kind, nodes, low, high):
    rows = "".join(f"{i + 2}, {node}\n" for i, node in enumerate(nodes.split(";")))
    (tmp_path / "m.inp").write_text(f"*System\n{system}\n*Node, system={kind}\n1, 0, 0, 0\n{rows}"
                                    "*Element, type=C3D4\n1, 1, 2, 3, 4\n")
    box = describe(tmp_path / "m.inp")["bounding_box"]
    assert_allclose([box["min"], box["max"]], [low, high], atol=1e-14)


CUBE = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]


@pytest.mark.parametrize("kind, corners, faces", [
    ("C3D8R", "01234567", "1234 5876 1562 2673 3784 4851"), ("C3D4", "0134", "123 142 243 341"),
    ("DC3D6", "013457", "123 465 1452 2563 3641"), ("CPS4", "0123", "12 23 34 41"),
    ("C3D8", "01334577", "1234 5876 1562 2673 - 4851")])
def test_surfaces_number_faces_as_the_manuals_do_through_included_files(tmp_path, kind, corners,
                                                                        faces):
    nodes = [int(corner) + 1 for corner in corners]
    faces = {f"S{i + 1}": face for i, face in enumerate(faces.split()) if face != "-"}
    (tmp_path / "nodes.txt").write_text(
        "".join(f"{i + 1}, {x}, {y}, {z}\n" for i, (x, y, z) in enumerate(CUBE)))
    (tmp_path / "m.inp").write_text(
        f"*NODE\n*INCLUDE, INPUT=nodes.txt\n*ELEMENT, TYPE={kind}\n1, {str(nodes)[1:-1]}\n"
        + "".join(f"*SURFACE, NAME={name}\n1, {name}\n" for name in faces))
    told = describe(tmp_path / "m.inp")
    for name, face in faces.items():
        own = {nodes[int(place) - 1] for place in face}
        assert_allclose(told["boundaries"][name]["centroid"],
                        np.mean([CUBE[node - 1] for node in own], axis=0), atol=1e-14)


def test_a_refined_fluent_case_has_its_leaves_and_zones():
    told = describe(MESHES / "fluent" / "refined.cas")
    assert told["cells"] == 3
    assert sizes(told) == pytest.approx({"plate": 2, "film": 1, "3": 1, "left": 1, "outer:016": 5})
    assert sizes(describe(MESHES / "fluent" / "solids.msh")) == pytest.approx(
        {"air": 4 / 3, "3": 1, "box": 5, "roof": 5 ** 0.5})


def test_fluent_polyhedra_carry_a_linear_field(tmp_path):
    seeds, diagram = hdf5_meshes.clipped_voronoi(3, 30)
    points, faces = diagram.vertices, []
    for pair, corners in zip(np.sort(diagram.ridge_points), diagram.ridge_vertices):
        if pair[0] < len(seeds):
            loop = hdf5_meshes.around(points, corners, np.subtract(*diagram.points[pair]))
            cells = [pair[0] + 1, pair[1] + 1 if pair[1] < len(seeds) else 0]
            faces.append(" ".join(f"{n:x}" for n in [len(loop), *np.add(loop, 1), *cells]))
    (tmp_path / "m.msh").write_text("\n".join(
        [f"(10 (1 1 {len(points):x} 1 3)(", *("%.17g %.17g %.17g" % tuple(x) for x in points),
         f"))(12 (2 1 1e 1 7))(13 (3 1 {len(faces):x} 3 5)(", *faces, "))"]))
    (tmp_path / "case.yaml").write_text("exact: x - 2*z\nboundaries: {default: {value: x - 2*z}}")
    told = report("-case", tmp_path / "case.yaml", "-mesh", tmp_path / "m.msh", ranks=2)
    assert (told["cells"], told["volume"]) == (30, pytest.approx(1))
    assert told["error"]["max"] < 1e-8
