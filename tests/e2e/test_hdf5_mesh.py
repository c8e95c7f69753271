"""Reading meshes from HDF5: written by h5py, saved by us, partitioned, and of format version 1."""
import gzip
import subprocess

import h5py
import meshio
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import hdf5_meshes
from hdf5_meshes import datasets
from support import DATA, MPIRUN, PROGRAM, refusal, report, sanitized

# A quadrilateral and two triangles: the rectangle 2 by 1.
POINTS = [[0, 0], [1, 0], [2, 0], [2, 1], [1, 1], [0, 1]]
CELLS = [[0, 1, 4, 5], [1, 2, 3], [1, 3, 4]]
NAMED = {"boundaries__name": ["left", "tête"],
         "boundaries__faces": [[0, 2, 1], [0, 3, 0], [2, 1, 1]],
         "regions__name": np.array([b"square", b"triangle"]), "regions__cell_label": [0, 1, -1]}


def sizes(told):
    return {**{name: item["area"] for name, item in told["boundaries"].items()},
            **{name: item["volume"] for name, item in told["regions"].items()}}


def test_names_survive_writing_by_h5py_gzip_and_partitioning(tmp_path):
    plain = hdf5_meshes.save(tmp_path / "mesh.h5", POINTS, CELLS, **NAMED)
    (tmp_path / "mesh.gz").write_bytes(gzip.compress(plain.read_bytes()))
    expected = pytest.approx({"left": 1, "tête": 2, "untagged": 3, "square": 1, "triangle": 0.5})

    assert sizes(report("mesh", "-mesh", "mesh.gz", "-parts", 5, "-o", "parts.h5",
                        cwd=tmp_path)) == expected
    assert sizes(report("mesh", "-mesh", "parts.h5", cwd=tmp_path, ranks=4)) == expected


def test_labels_let_groups_overlap(tmp_path):
    path = hdf5_meshes.save(tmp_path / "mesh.h5", POINTS, CELLS, **NAMED,
                            regions__label_offsets=[0, 2, 3], regions__label_groups=[0, 1, 1])
    assert sizes(report("mesh", "-mesh", path))["triangle"] == pytest.approx(1.5)


@pytest.mark.parametrize("ranks, parts", [(1, 3), (2, 4), (3, 2)])
def test_any_rank_count_solves_a_partitioned_file_in_its_order(tmp_path, ranks, parts):
    source = DATA / "cube_tet_10.msh"
    report("mesh", "-mesh", source, "-parts", parts, "-o", tmp_path / "parts.h5")
    told = report("-case", "unitsquare_linear", "-mesh", "parts.h5", "-tol", 1e-12,
                  "-o", "result.h5", cwd=tmp_path, ranks=ranks)
    mesh, saved = meshio.read(source), datasets(tmp_path / "parts.h5")
    result, n_cells = datasets(tmp_path / "result.h5"), len(mesh.cells_dict["tetra"])
    centroids = mesh.points[mesh.cells_dict["tetra"]].mean(axis=1)[result["mesh/original_cell"]]

    assert_allclose(np.diff(saved["mesh/part_offsets"]), n_cells / parts, rtol=0.02)
    assert_array_equal(np.sort(result["mesh/original_cell"]), np.arange(n_cells))
    for name in ("original_cell", "cells", "points", "boundaries/faces"):
        assert_array_equal(result[f"mesh/{name}"], saved[f"mesh/{name}"])
    assert_allclose(result["mesh/cell_centroid"], centroids, atol=1e-14)
    assert_allclose(result["solution/phi"], centroids @ [1, 2, 0] + 0.5, atol=1e-9)
    assert told["ghosts"] < n_cells / 3


def test_polyhedra_are_shared_out_whatever_their_numbering(tmp_path):
    path, volumes = hdf5_meshes.voronoi_polyhedra(tmp_path / "mesh.h5")
    with h5py.File(path, "a") as file:
        file["mesh/part_offsets"] = [0, 1, 2, len(volumes)]
    report("mesh", "-mesh", path, "-o", tmp_path / "saved.h5", ranks=3)
    report("mesh", "-mesh", tmp_path / "saved.h5", "-o", tmp_path / "again.h5")
    assert_allclose(datasets(tmp_path / "again.h5")["mesh/cell_volume"], volumes)


def test_a_result_of_format_version_1_opens():
    """It is the layered wall, whose exact heat flow is 0.3 * 30 / 2.93."""
    path = DATA / "format_1" / "result.h5"
    told = report("-case", DATA.parents[1] / "cases" / "layered_wall.yaml", "-mesh", path)
    assert (told["cells"], told["volume"]) == (225, pytest.approx(0.09))
    assert told["boundaries"]["xmin"]["inflow"] == pytest.approx(9 / 2.93, rel=1e-4)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_partitioned_mesh_of_format_version_1_opens(ranks):
    """It is hdf5_meshes.hanging_nodes in three parts, with a name on x = 0 and on that half."""
    told = report("mesh", "-mesh", DATA / "format_1" / "partitioned.h5", ranks=ranks)
    assert (told["cells"], told["volume"]) == (6, pytest.approx(1))
    assert sizes(told) == pytest.approx({"left": 1, "untagged": 5, "coarse": 0.5})


def test_a_saved_mesh_of_format_version_1_opens_whole(tmp_path):
    """It is tests/data/meshes/gmsh/box_41.msh. Saving it again loses and changes nothing."""
    path = DATA / "format_1" / "mesh.h5"
    told = report("mesh", "-mesh", path, "-o", tmp_path / "again.h5")
    assert sizes(told) == pytest.approx(
        {"hot side": 1, "côté": 2, "7": 2, "untagged": 6, "left": 1, "all": 2})
    assert_holds_all_of(path, tmp_path / "again.h5")


def assert_holds_all_of(released, path):
    """Every dataset and attribute, with its shape and kind; and the mesh with its values."""
    with h5py.File(released) as old, h5py.File(path) as new:
        def compare(name, item):
            assert set(item.attrs) - {"n", "seed"} <= set(new[name].attrs), name
            if isinstance(item, h5py.Dataset) and not name.startswith(("history", "xdmf", "resid")):
                assert new[name].shape == item.shape, name
                assert new[name].dtype.kind == item.dtype.kind, name
                if name.startswith("mesh/") and item.dtype.kind == "f":
                    assert_allclose(new[name], item, atol=1e-14)
                elif name.startswith("mesh/"):
                    assert_array_equal(new[name], item)
        compare("/", old)
        old.visititems(compare)


def test_results_and_studies_keep_the_layout_of_format_version_1(tmp_path):
    released, path = DATA / "format_1" / "result.h5", tmp_path / "result.h5"
    report("-case", DATA.parents[1] / "cases" / "layered_wall.yaml", "-mesh", released, "-o", path)
    assert_holds_all_of(released, path)
    report("study", "-case", "unitsquare_sin", "-n", 4, "-levels", 3, "-o", tmp_path / "study.h5")
    assert_holds_all_of(DATA / "format_1" / "study.h5", tmp_path / "study.h5")


def case_in(path, folder, without=None):
    lines = datasets(path)["settings/case_text"].decode().splitlines(True)
    (folder / "case.yaml").write_text("".join(
        line for line in lines if line.split(":")[0] != without))
    return folder / "case.yaml"


def test_kept_files_with_curves_bands_a_sweep_and_a_matrix_open_whole(tmp_path):
    """The mesh is a quarter of the ring 1 < r < 3, with a named seam at r = 2."""
    kept, path = DATA / "format_1" / "curved.h5", tmp_path / "new.h5"
    told = report("-case", case_in(kept, tmp_path), "-mesh", kept, "-o", path)
    assert told["interfaces"]["seam"]["area"] == pytest.approx(np.pi, rel=1e-4)
    assert told["boundaries"]["bore"]["inflow"] == pytest.approx(np.pi / 2 / np.log(3), rel=1e-4)
    assert_holds_all_of(kept, path)
    case = case_in(kept, tmp_path, without="accuracy")
    for command, *options in ("sweep", "-set", "drop=1,2"), ("matrix", "-terminals", "bore,rim"):
        report(command, "-case", case, "-mesh", kept, *options, "-o", tmp_path / f"{command}.h5")
        assert_holds_all_of(kept.with_stem(command), tmp_path / f"{command}.h5")


def test_a_kept_transient_opens_whole_and_restarts(tmp_path):
    """Its solution is x + t / 2, up to t = 2."""
    kept, path = DATA / "format_1" / "transient.h5", tmp_path / "new.h5"
    report("-case", case_in(kept, tmp_path), "-mesh", kept, "-o", path)
    assert_holds_all_of(kept, path)
    case = case_in(kept, tmp_path, without="initial")
    case.write_text(case.read_text().replace("end: 2", "end: 3") + f"initial: {kept}\n")
    assert report("-case", case, "-mesh", kept)["probes"]["centre"] == pytest.approx(2)


def test_lzf_and_external_links_are_read_and_padded_names_trimmed(tmp_path):
    report("mesh", "-mesh", "cartesian", "-dim", 2, "-n", 60, "-o", tmp_path / "whole.h5")
    whole = datasets(tmp_path / "whole.h5")
    with h5py.File(tmp_path / "mesh.h5", "w") as file:
        file.create_group("mesh").attrs["dim"] = 2
        file["mesh/points"] = h5py.ExternalLink("whole.h5", "/mesh/points")
        cells = file.create_dataset("mesh/cells", data=whole["mesh/cells"], compression="lzf",
                                    shuffle=True, chunks=(500, 4))
        assert cells.id.get_storage_size() < cells.nbytes / 2
        file["mesh/regions/name"] = np.array([b"plate   ", b"t\xeate    "])
        file["mesh/regions/cell_label"] = np.arange(3600, dtype=np.int8) % 2
    told = report("mesh", "-mesh", tmp_path / "mesh.h5")
    assert sizes(told) == pytest.approx({"plate": 0.5, "tête": 0.5, "untagged": 4})


def unknown_filter(file):
    file.create_dataset("mesh/points", (6, 2), "f8", compression=32123, allow_unknown_filter=True)


def virtual(file):
    layout = h5py.VirtualLayout((6, 2), "f8")
    layout[:] = h5py.VirtualSource("gone.h5", "points", (6, 2))
    file.create_virtual_dataset("mesh/points", layout)


def unwritten(file):
    file.create_dataset("mesh/points", (10 ** 9, 3), "f8", chunks=(100, 3))


# What to put in place of the sound file's objects, and what the message must say.
FAULTS = [
    ({"mesh/points": None}, "it has no /mesh/points"),
    ({"mesh/points": None, "INFOS_GENERALES": 1}, "MED format"),
    ({"mesh/points": h5py.ExternalLink("gone.h5", "/p")}, "link to /p in the file gone.h5"),
    ({"mesh/points": h5py.SoftLink("/gone")}, "link to /gone"),
    ({"mesh/points": unknown_filter}, "the filter 32123"),
    ({"mesh/points": virtual}, "virtual dataset"),
    ({"mesh/points": unwritten}, "more than the file can hold"),
    ({"mesh/points": np.transpose(POINTS)}, "2 or 3 coordinates"),
    ({"mesh/points": np.pad(POINTS, [(0, 0), (0, 1)])}, "the attribute dim"),
    ({"mesh/points": POINTS[:5] + [[0, np.nan]]}, "vertex 5"),
    ({"mesh/cells": np.concatenate(CELLS) + 1}, "cell 0 names vertex 6, but there are 6"),
    ({"mesh/cells": np.concatenate(CELLS) + 2 ** 32}, "names vertex"),
    ({"mesh/cells": np.concatenate(CELLS) * 1.0}, "must hold integers"),
    ({"mesh/cell_offsets": None}, "needs /mesh/cell_offsets"),
    ({"mesh/cell_offsets": [0, 4, 7]}, "must run from 0 to 10"),
    ({"mesh/cell_offsets": [0, 7, 4, 10]}, "gives cell 1"),
    ({"mesh/boundaries/name": ["left", "left"]}, '"left" twice'),
    ({"mesh/boundaries/faces": [[1, 3, 0]]}, "side 3 of cell 1"),
    ({"mesh/boundaries/faces": [[0, 3, 0], [0, 3, 1]]}, "side 3 of cell 0 twice"),
    ({"mesh/regions/cell_label": [0, 1]}, "has 2 rows of 1, but needs 3"),
    ({"mesh/regions/cell_label": [0, 1, 2]}, "region label 2"),
    ({"mesh/part_offsets": [0, 2, 1, 3]}, "must rise from 0 to 3"),
    ({"mesh/original_cell": [0, 1, 3]}, "each number from 0 to 2 once"),
]


def spoil(path, changes):
    hdf5_meshes.save(path, POINTS, CELLS, **NAMED)
    with h5py.File(path, "a") as file:
        for name, value in changes.items():
            file.pop(name, None)
            if callable(value):
                value(file)
            elif value is not None:
                file[name] = value
    return path


@pytest.mark.parametrize("changes, cause", FAULTS, ids=[cause for _, cause in FAULTS])
def test_a_faulty_file_is_refused_with_the_cause(tmp_path, changes, cause):
    message = refusal("mesh", "-mesh", spoil(tmp_path / "faulty.h5", changes))
    assert cause in message and "faulty.h5" in message and message.count("\n") == 1


def test_a_fault_in_one_share_stops_all_ranks_with_one_message(tmp_path):
    path = spoil(tmp_path / "faulty.h5", {"mesh/part_offsets": [0, 1, 2, 3],
                                          "mesh/cells": [0, 1, 4, 5, 1, 2, 3, 1, 3, 9]})
    assert refusal("mesh", "-mesh", path, ranks=3).count("cell 2 names vertex 9") == 1


def test_an_original_cell_that_two_ranks_claim_is_refused(tmp_path):
    path = spoil(tmp_path / "faulty.h5", {"mesh/original_cell": [2, 0, 2]})
    assert refusal("mesh", "-mesh", path, ranks=2).count("original_cell must hold") == 1


def test_a_result_shows_the_region_that_gave_k_however_the_case_spells_it(tmp_path):
    hdf5_meshes.save(tmp_path / "mesh.h5", POINTS, CELLS, **NAMED,
                     regions__label_offsets=[0, 2, 3], regions__label_groups=[0, 1, 1])
    (tmp_path / "case.yaml").write_text("mesh: mesh.h5\nregions: {SQUARE: {conductivity: 2}}\n")
    report("-case", "case.yaml", "-o", "result.h5", cwd=tmp_path)
    assert_array_equal(datasets(tmp_path / "result.h5")["solution/region"], [0, 1, -1])


def test_a_rank_that_cannot_open_the_file_stops_the_others(tmp_path):
    words = [PROGRAM, "mesh", "-mesh", "partitioned.h5"]
    done = subprocess.run([*MPIRUN, "-n", "1", "-wdir", DATA / "format_1", *words, ":",
                           "-n", "1", "-wdir", tmp_path, *words], timeout=120,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 2
    assert done.stderr.count("cannot read partitioned.h5 from every rank") == 1


def test_a_damaged_header_is_refused_in_one_line(tmp_path):
    if sanitized():
        pytest.skip("the HDF5 library leaks a header that it cannot read")
    path = DATA / "format_1" / "partitioned.h5"
    with h5py.File(path) as file:
        header = h5py.h5o.get_info(file["mesh/points"].id).addr
    content = bytearray(path.read_bytes())
    content[header + 40] ^= 0xFF
    (tmp_path / "damaged.h5").write_bytes(content)
    message = refusal("mesh", "-mesh", tmp_path / "damaged.h5")
    assert "cannot read /mesh/points" in message and message.count("\n") == 1


def test_a_truncated_file_and_a_later_version_are_refused(tmp_path):
    path = tmp_path / "result.h5"
    content = (DATA / "format_1" / "result.h5").read_bytes()
    path.write_bytes(content[:len(content) // 2])
    assert "damaged or incomplete" in refusal("mesh", "-mesh", path)
    path.write_bytes(content)
    with h5py.File(path, "a") as file:
        file.attrs["format_version"] = 2
    assert "format version 2" in refusal("mesh", "-mesh", path)
