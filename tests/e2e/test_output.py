"""What the HDF5, XDMF and VTU files hold."""
import base64
import json
import resource
import xml.etree.ElementTree as ElementTree

import h5py
import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.spatial import ConvexHull

import hdf5_meshes
from hdf5_meshes import datasets
from support import CASES, DATA, refusal, report, sanitized

LINEAR = "conductivity: 3\nboundaries: {default: {value: x + 2 * y + 0.5}}\n"


def test_result_holds_fields_norms_history_and_settings_in_the_input_order(tmp_path):
    source, path = DATA / "square_tri_16.msh", tmp_path / "result.h5"
    told = report("-case", "unitsquare_sin", "-mesh", source, "-grad", "dinf", "-o", path, ranks=3)
    found, mesh = datasets(path), meshio.read(source)
    corners = mesh.points[mesh.cells_dict["triangle"]]
    x, y, _ = corners.mean(axis=1).T
    errors = found["solution/phi"] - np.sin(np.pi * x) * np.sin(np.pi * y)
    areas = abs(np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])[:, 2]) / 2

    assert_allclose(found["mesh/cell_centroid"], corners.mean(axis=1), atol=1e-14)
    assert_allclose(found["mesh/cell_volume"], areas, rtol=1e-12)
    assert_allclose(found["solution/error"], errors, atol=1e-13)
    assert abs(errors).max() < 0.01
    assert_allclose([found["errors/mean"], found["errors/max"], found["errors/l2"]],
                    [abs(errors).mean(), abs(errors).max(), np.sqrt(areas @ errors ** 2)])
    assert len(found["history/residual"]) == told["outer_iterations"] + 1
    with h5py.File(path) as file:
        settings = file["settings"].attrs
        assert file.attrs["format_version"] == 1 and file["solution"].attrs["converged"] == 1
        assert (settings["grad"], settings["flux"], settings["ranks"]) == ("dinf", "overrelaxed", 3)
        assert found["history/residual"][-1] <= settings["tol"]


def test_result_holds_regions_flows_and_probes_and_is_not_scaled_twice(tmp_path):
    case, path = CASES / "layered_wall.yaml", tmp_path / "wall.h5"
    report("-case", case, "-tol", 1e-12, "-o", path)
    found, flux = datasets(path), 30 / 2.93
    layer = np.digitize(found["mesh/cell_centroid"][:, 0], [0.02, 0.2])

    assert_array_equal(found["regions/name"][found["solution/region"]],
                       np.array([b"plaster", b"brick", b"wool"])[layer])
    assert_allclose(found["solution/heat_flux"] - [flux, 0, 0], 0, atol=1e-6)
    inflows = dict(zip(found["boundaries/name"], found["boundaries/inflow"]))
    assert inflows[b"xmin"] == pytest.approx(0.3 * flux)
    assert found["probes/name"][0] == b"inner_surface"
    assert found["probes/value"][0] == pytest.approx(20 - flux / 8)
    again = report("-case", case, "-mesh", path)
    assert again["volume"] == pytest.approx(0.09)
    assert again["boundaries"]["xmin"]["inflow"] == pytest.approx(0.3 * flux, rel=1e-4)


def vertices_of(cell):
    return np.unique(np.concatenate(cell)) if isinstance(cell, list) else cell


def enclosed_volume(points, faces):
    return sum(np.linalg.det(points[[face[0], a, b]]) / 6
               for face in faces for a, b in zip(face[1:], face[2:]))


@pytest.mark.parametrize("kind", hdf5_meshes.KINDS)
def test_meshio_reads_every_kind_of_cell_with_its_own_values(tmp_path, kind):
    source, volumes = kind(tmp_path / "mesh.h5")
    (tmp_path / "case.yaml").write_text(LINEAR)
    told = report("-case", "case.yaml", "-mesh", source, "-tol", 1e-12, "-o", "result.vtu",
                  cwd=tmp_path, ranks=3 if kind is hdf5_meshes.voronoi_polyhedra else 1)
    mesh = meshio.read(tmp_path / "result.vtu")
    cells = [cell for block in mesh.cells for cell in block.data]
    fields = {name: np.concatenate(blocks) for name, blocks in mesh.cell_data.items()}
    expected = np.array(volumes)[fields.get("cell", slice(None))]

    assert_allclose(fields["cell_volume"], expected)
    assert_allclose([ConvexHull(mesh.points[vertices_of(cell), :told["dim"]]).volume
                     for cell in cells], expected)
    if "cell" in fields:
        assert_allclose([enclosed_volume(mesh.points, faces) for faces in cells], expected)
    assert_allclose(fields["phi"], fields["cell_centroid"] @ [1, 2, 0] + 0.5, atol=1e-8)
    assert_allclose(fields["gradient"] - [1, 2, 0], 0, atol=1e-7)
    assert_allclose(fields["heat_flux"] + [3, 6, 0], 0, atol=1e-7)


@pytest.mark.parametrize("generator", ["perturbed", "triangles"])
def test_xdmf_finds_its_arrays_after_the_folder_is_moved(tmp_path, generator):
    (tmp_path / "here").mkdir()
    report("mesh", "-mesh", generator, "-n", 3, "-dim", 3, "-o", tmp_path / "here" / "a <b> & ü.h5")
    moved = (tmp_path / "here").rename(tmp_path / "there")
    mesh = meshio.read(moved / "a <b> & ü.xdmf")

    assert len(mesh.cells[0].data) == (27 if generator == "perturbed" else 162)
    assert_allclose(mesh.points[mesh.cells[0].data].mean(axis=1),
                    mesh.cell_data["cell_centroid"][0], atol=0.05)
    assert mesh.cell_data["skewness"][0].max() > 0


def test_xdmf_lists_mixed_cells_by_their_standard_codes(tmp_path):
    source, _ = hdf5_meshes.hanging_nodes(tmp_path / "mesh.h5")
    report("mesh", "-mesh", source, "-o", tmp_path / "saved.h5")
    found = datasets(tmp_path / "saved.h5")
    topology, tree = found["xdmf/topology"], ElementTree.parse(tmp_path / "saved.xdmf")

    after = 1 + found["mesh/cell_offsets"][1]
    assert_array_equal(topology[[0, 1, after, after + 9, after + 18, after + 27, after + 36]],
                       [16, 10, 9, 9, 9, 9, 9])
    for item in tree.iter("DataItem"):
        shape = tuple(map(int, item.get("Dimensions").split()))
        assert found[item.text.removeprefix("saved.h5:/")].shape == shape


def test_names_stay_text_in_every_format(tmp_path):
    name = "a/b <\"é\"> & 1e3"
    (tmp_path / "case.yaml").write_text(
        f"mesh: cartesian\nn: 4\ndim: 2\n{LINEAR}"
        f"regions: {{{json.dumps(name)}: {{where: x < 0.5, conductivity: 3}}}}\n")
    report("-case", "case.yaml", "-o", "a.h5", cwd=tmp_path)
    report("-case", "case.yaml", "-o", "a.vtu", cwd=tmp_path)

    assert [text.decode() for text in datasets(tmp_path / "a.h5")["regions/name"]] == [name]
    assert list(meshio.read(tmp_path / "a.vtu").field_data) == [f"region {name}"]


@pytest.mark.parametrize("name", ["mesh.h5", "mesh.vtu"])
def test_prisms_are_collapsed_hexahedra_of_positive_volume(tmp_path, name):
    """VTK 9.7 and earlier releases disagree on which way a wedge turns."""
    report("mesh", "-mesh", DATA / "meshes" / "gmsh" / "box_41.msh", "-o", tmp_path / name)
    mesh = meshio.read(tmp_path / name.replace(".h5", ".xdmf"))
    sides = [[0, 4, 7, 3], [1, 2, 6, 5], [0, 1, 5, 4], [3, 7, 6, 2], [0, 3, 2, 1], [4, 5, 6, 7]]
    assert_allclose([enclosed_volume(mesh.points, cell[sides].tolist())
                     for cell in mesh.cells_dict["hexahedron"]], [1 / 2] * 2 + [1 / 4] * 4)


def test_vtu_is_plain_xml_and_the_same_from_any_ranks(tmp_path):
    for ranks in (1, 3):
        report("mesh", "-mesh", "cartesian", "-dim", 2, "-n", 128, "-o", tmp_path / f"{ranks}.vtu",
               ranks=ranks)
    assert (tmp_path / "1.vtu").read_bytes() == (tmp_path / "3.vtu").read_bytes()
    for array in ElementTree.parse(tmp_path / "3.vtu").iter("DataArray"):
        block = base64.b64decode(array.text, validate=True)
        assert np.frombuffer(block[:8], np.uint64) == len(block) - 8


@pytest.mark.parametrize("name, ranks", [
    ("run_12:30|a", 2), ("d" * 120 + "/" + "e" * 130 + "/" + "f" * 240, 2)], ids=["colon", "long"])
def test_awkward_paths_are_written_and_read_under_mpi(tmp_path, name, ranks):
    parts, path = tmp_path / f"{name}0.h5", tmp_path / f"{name}.h5"
    path.parent.mkdir(parents=True, exist_ok=True)
    report("mesh", "-mesh", "cartesian", "-dim", 2, "-n", 4, "-parts", 2, "-o", parts)
    report("-case", "unitsquare_sin", "-mesh", parts, "-o", path, ranks=ranks)
    assert_array_equal(meshio.read(path.with_suffix(".xdmf")).cell_data["phi"][0],
                       datasets(path)["solution/phi"])


@pytest.mark.parametrize("name", ["mesh.h5", "mesh.vtu", "mesh.xdmf"])
def test_a_mesh_under_an_outputs_name_is_not_replaced(tmp_path, name):
    content = (DATA / "square_tri_16.msh").read_bytes()
    (tmp_path / name).write_bytes(content)
    output = tmp_path / name.replace(".xdmf", ".h5")
    assert "is a Gmsh mesh" in refusal("-case", "unitsquare_sin", "-n", 4, "-o", output)
    assert (tmp_path / name).read_bytes() == content


def test_vtk_gives_prisms_their_volumes(tmp_path):
    """Debian's python3-vtk9 is release 9.1, and conda-forge's Gmsh brings the newest."""
    readers = pytest.importorskip("vtkmodules.vtkIOXML")
    from vtkmodules.vtkFiltersVerdict import vtkCellSizeFilter
    report("mesh", "-mesh", DATA / "meshes" / "gmsh" / "box_41.msh", "-o", tmp_path / "mesh.vtu")
    reader, sizes = readers.vtkXMLUnstructuredGridReader(), vtkCellSizeFilter()
    reader.SetFileName(str(tmp_path / "mesh.vtu"))
    sizes.SetInputConnection(reader.GetOutputPort())
    sizes.Update()
    volumes = sizes.GetOutput().GetCellData().GetArray("Volume")
    assert_allclose(memoryview(volumes), [1 / 2] * 2 + [1 / 4] * 4)


@pytest.mark.skipif(sanitized(), reason="it would time the sanitizers")
@pytest.mark.parametrize("name", ["result.h5", "result.vtu"])
def test_ten_times_the_groups_cost_at_most_fifteen_times_the_cpu_time(tmp_path, name):
    def seconds(n):
        """A strip of 2 n squares, with a region and a boundary for each pair."""
        c = np.arange(2 * n)
        path = hdf5_meshes.save(
            tmp_path / "mesh.h5", np.indices((2 * n + 1, 2)).reshape(2, -1).T,
            2 * c[:, None] + [0, 2, 3, 1], regions__cell_label=c // 2,
            regions__name=[f"r{g}" for g in range(n)], boundaries__name=[f"b{g}" for g in range(n)],
            boundaries__faces=np.column_stack([c, 0 * c, c // 2]))
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        told = report("-case", "unitsquare_linear", "-mesh", path, "-o", tmp_path / name)
        assert len(told["regions"]) == n
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before

    assert seconds(10_000) < 15 * seconds(1000)
