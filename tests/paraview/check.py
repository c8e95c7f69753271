"""Checks that ParaView opens what we write, also after the folder is moved. It is not part of the
suite, as ParaView is large. Usage: pvpython tests/paraview/check.py"""
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from paraview.vtk.util.numpy_support import vtk_to_numpy

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "e2e"))
import hdf5_meshes  # noqa: E402
import support  # noqa: E402

NAME = "a <b> & ü"


def meshes(folder):
    """The options that name each mesh of the unit square or cube."""
    for kind in hdf5_meshes.KINDS:
        yield kind.__name__, ["-mesh", kind(folder / f"{kind.__name__}.h5")[0]]
    for dim in (2, 3):
        for name in ("cartesian", "triangles"):
            yield f"{name} {dim}D", ["-mesh", name, "-n", 3, "-dim", dim]
    yield "composite", ["-mesh", "composite", "-n", 8, "-dim", 2]


def check(reader, report):
    """ParaView's own volume of each cell must be the one in our field."""
    grid = servermanager.Fetch(simple.CellSize(Input=reader))
    fields = grid.GetCellData()
    sizes = vtk_to_numpy(fields.GetArray("Area" if report["dim"] == 2 else "Volume"))
    assert grid.GetNumberOfCells() == report["cells"]
    np.testing.assert_allclose(sizes, vtk_to_numpy(fields.GetArray("cell_volume")), rtol=1e-6)
    np.testing.assert_allclose(sizes.sum(), 1, rtol=1e-6)
    x, y, _ = vtk_to_numpy(fields.GetArray("cell_centroid")).T
    np.testing.assert_allclose(vtk_to_numpy(fields.GetArray("phi")), x + 2 * y + 0.5, atol=1e-6)


def check_frames(folder, title, options):
    """A uniform source in an insulated body makes phi equal to the time."""
    case = folder / "warming.yaml"
    case.write_text("{capacity: 1, source: 1, initial: 0, transient: {end: 3, save: [0, 1, 2]}}\n")
    support.report("-case", case, *options, "-o", folder / f"{title} in time.h5")
    for kind in (simple.Xdmf3ReaderS, simple.Xdmf3ReaderT):
        reader = kind(FileName=[str(folder / f"{title} in time.xdmf")])
        assert list(reader.TimestepValues) == [0, 1, 2, 3]
        for time in reader.TimestepValues:
            reader.UpdatePipeline(time)
            np.testing.assert_allclose(reader.CellData["phi"].GetRange(), time, atol=1e-5)


def main(folder):
    case = folder / "linear.yaml"
    case.write_text("boundaries: {default: {value: x + 2 * y + 0.5}}\n")
    for number, (title, options) in enumerate(meshes(folder)):
        written, moved = folder / "written", folder / f"moved {number}"
        written.mkdir()
        for extension in ("h5", "vtu"):
            report = support.report("-case", case, *options, "-tol", 1e-10,
                                    "-o", written / f"{NAME}.{extension}", ranks=1 + number % 3)
        written.rename(moved)
        check(simple.Xdmf3ReaderS(FileName=[str(moved / f"{NAME}.xdmf")]), report)
        check(simple.Xdmf3ReaderT(FileName=[str(moved / f"{NAME}.xdmf")]), report)
        check(simple.XMLUnstructuredGridReader(FileName=[str(moved / f"{NAME}.vtu")]), report)
        check_frames(folder, title, options)
        print(f"{title}: {report['cells']} cells, as XDMF, as VTU and in time")


# pvpython has started MPI, and mpirun would take itself for a part of that job.
for variable in list(os.environ):
    if variable.startswith(("OMPI_", "ORTE_", "PMIX_")):
        del os.environ[variable]
with tempfile.TemporaryDirectory() as scratch:
    main(Path(scratch))
