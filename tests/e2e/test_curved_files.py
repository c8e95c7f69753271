"""Curvature and named interior faces, from Gmsh's files into ours and back."""
import h5py
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from hdf5_meshes import datasets
from support import gmsh, refusal, report

# Hexahedra and prisms, and above them tetrahedra, with pyramids where they meet quadrilaterals.
SOLIDS = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {2, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
"""
EXTRUDED = SOLIDS + """
a[] = Extrude {0, 0, 1} { Surface{1}; Layers{1}; Recombine; };
b[] = Extrude {0, 0, 1} { Surface{2}; Layers{1}; Recombine; };
c[] = Extrude {0, 0, 1} { Surface{a[0]}; };
Mesh.MeshSizeMin = 2;
"""
DISK = """
SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
BooleanFragments{Surface{1, 2}; Delete;}{} Mesh.MeshSizeMax = 0.7;
Physical Surface("all") = Surface{:}; Physical Surface("core") = {2};
Physical Curve("ring") = Boundary{Surface{2};};
"""


@pytest.mark.parametrize("incomplete", [0, 1])
@pytest.mark.parametrize("order, form", [(2, "msh41"), (3, "msh22"), (4, "msh40")])
def test_straight_elements_of_every_shape_have_no_bulge(tmp_path, order, form, incomplete):
    """A node that was taken for another would make one."""
    for dim, script, sizes in [(2, SOLIDS, {3, 4}), (3, EXTRUDED, {4, 5, 6, 8})]:
        path = gmsh(tmp_path / "m.msh", f"{script} Mesh.SecondOrderIncomplete = {incomplete};"
                    "Mesh.SecondOrderLinear = 1;\n", "-order", order, "-format", form, dim=dim)
        told = report("mesh", "-mesh", path, "-o", tmp_path / "m.h5")
        found = datasets(tmp_path / "m.h5")
        assert set(np.diff(found["mesh/cell_offsets"])) == sizes
        assert "mesh/curved/cells" not in found and not told["warnings"]


@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    folder = tmp_path_factory.mktemp("disk")
    path = gmsh(folder / "disk.msh", DISK, "-order", 2, "-format", "msh22", "-bin")
    report("mesh", "-mesh", path, "-scale", 3, "-o", folder / "disk.h5")
    return folder / "disk.h5"


def bent_midpoints(found):
    """Of a triangle's lattice of order 2, nodes 1, 3 and 4 are on its sides."""
    rows, points = found["mesh/curved/cells"], found["mesh/points"]
    corners = points[found["mesh/cells"][rows[:, 0]]]
    middles = (corners[:, [0, 0, 1]] + corners[:, [1, 2, 2]]) / 2
    bulges = found["mesh/curved/bulges"][rows[:, 3:] + [1, 3, 4]]
    return (middles + bulges)[np.linalg.norm(bulges, axis=2) > 1e-9]


def test_saved_nodes_lie_on_the_circles_and_named_faces_on_the_inner_one(disk):
    found = datasets(disk)
    radii, faces = np.linalg.norm(bent_midpoints(found), axis=1), found["mesh/inner/faces"]
    assert_allclose(np.sort(radii), [3] * len(faces) + [6] * len(found["mesh/boundaries/faces"]))
    assert list(found["mesh/inner/name"]) == [b"ring"]
    ends = found["mesh/cells"][faces[:, :1], (faces[:, 1:2] + [0, 1]) % 3]
    assert_allclose(np.linalg.norm(found["mesh/points"][ends], axis=2), 3)
    assert len(found["mesh/points"]) == len(np.unique(found["mesh/cells"]))


def test_both_survive_partitioning_and_any_ranks(disk, tmp_path):
    report("mesh", "-mesh", disk, "-o", tmp_path / "spread.h5", ranks=2)
    report("mesh", "-mesh", disk, "-parts", 4, "-o", tmp_path / "parts.h5")
    report("mesh", "-mesh", tmp_path / "parts.h5", "-o", tmp_path / "again.h5", ranks=3)
    first, spread, parts, again = map(
        datasets, [disk] + [tmp_path / f"{name}.h5" for name in ("spread", "parts", "again")])
    for name in ["mesh/curved/cells", "mesh/curved/bulges", "mesh/inner/faces"]:
        assert_array_equal(spread[name], first[name])
        assert_array_equal(again[name], parts[name])
    assert sorted(map(tuple, bent_midpoints(parts))) == sorted(map(tuple, bent_midpoints(first)))


@pytest.mark.parametrize("column, value, cause", [
    (0, 10 ** 6, "rising order"), (1, 5, "an order outside"), (3, 1, "where the last cell's end")])
def test_faulty_curvature_is_refused(disk, tmp_path, column, value, cause):
    (tmp_path / "bad.h5").write_bytes(disk.read_bytes())
    with h5py.File(tmp_path / "bad.h5", "a") as file:
        file["mesh/curved/cells"][1, column] = value
    assert cause in refusal("mesh", "-mesh", tmp_path / "bad.h5")


def test_an_order_above_four_is_flattened_with_a_warning(tmp_path):
    path = gmsh(tmp_path / "disk.msh", DISK, "-order", 5)
    assert "order above 4" in report("mesh", "-mesh", path)["warnings"][0]
