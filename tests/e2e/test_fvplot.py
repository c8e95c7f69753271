"""fvplot and reproduce-paper. Most checks call their modules: starting matplotlib is slow."""
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import h5py
import numpy as np
import pytest

from support import DATA, PROGRAM, ROOT, run

sys.path.insert(0, str(ROOT / "tools"))
from paper import command as paper_command, stencils, workshop  # noqa: E402
from fvpoisson.plotting import (  # noqa: E402
    command, curves, options, quantities, results, sections, solids)


def area(polygon):
    x, y = polygon.T
    return abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("fvplot")
    (path / "probe.yaml").write_text("conductivity: 1\nsource: 1\nmesh: cartesian\n"
                                     "boundaries: {default: {value: 0}}\nprobes: {$: [0.5, 0.5]}")
    run("study", "-case", "unitsquare_sin", "-n", 8, "-grad", "ls,dx", "-o", "errors.h5", cwd=path)
    run("study", "-case", "probe.yaml", "-n", 8, "-o", "probes.h5", cwd=path)
    run("-case", "unitsquare_linear", "-mesh", "composite", "-n", 4, "-o", "square.h5", cwd=path)
    run("-case", "unitcube_sin", "-mesh", "composite", "-n", 4, "-o", "cube.h5", cwd=path)
    (path / "linear.yaml").write_text("boundaries: {default: {value: x + 2 * y + 3 * z}}")
    run("-case", "linear.yaml", "-mesh", "composite", "-dim", 3, "-n", 4, cwd=path)
    return path


@pytest.fixture
def fvplot(folder, monkeypatch):
    monkeypatch.chdir(folder)

    def call(*args, draw_only=False):
        monkeypatch.setattr(sys, "argv", ["fvplot", *args])
        if not draw_only:
            return command.main()
        arguments = options.parse_command_line(args)
        return command.draw(arguments.files, arguments)
    return call


def test_the_script_writes_a_png_beside_its_input(folder):
    done = subprocess.run([ROOT / "tools" / "fvplot", folder / "errors.h5"], capture_output=True,
                          text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, f"{folder / 'errors.png'}\n", "")
    assert (folder / "errors.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("arguments, name, signature", [
    (["cube.h5", "-field", "error", "--slice=x=0.4"], "slice.svg", b"<?xml"),
    (["probes.h5", "-quantity", "$"], "probe.pdf", b"%PDF"),
])
def test_the_extension_chooses_the_format(fvplot, arguments, name, signature):
    assert fvplot(*arguments, "-o", name) == 0
    assert Path(name).read_bytes().startswith(signature)


def test_a_study_shows_each_schemes_errors_and_a_reference_slope(fvplot):
    axes = fvplot("errors.h5", draw_only=True).axes[0]
    ls, dx, triangle = axes.lines
    assert (ls.get_label(), dx.get_label()) == ("ls", "dx")
    with h5py.File("errors.h5") as file:
        assert list(dx.get_ydata()) == list(file["runs/error/mean"][3:])
    rise = np.ptp(np.log(triangle.get_xydata()), axis=0)
    assert rise[1] / rise[0] == pytest.approx(2) and axes.texts[0].get_text() == "2"


def test_residuals_of_solves_and_studies_share_a_figure(fvplot):
    axes = fvplot("square.h5", "errors.h5", "-residuals", draw_only=True).axes[0]
    with h5py.File("square.h5") as file:
        assert list(axes.lines[0].get_ydata()) == list(file["history/residual"])
    assert len({line.get_label() for line in axes.lines}) == 3


def test_each_polygon_has_its_own_cells_value(fvplot):
    cells, _ = fvplot("square.h5", "-smooth", "off", draw_only=True).axes[0].collections
    centres = np.array([path.get_extents().get_points().mean(axis=0) for path in cells.get_paths()])
    assert cells.get_array().data == pytest.approx(centres @ [1, 2] + 0.5, abs=1e-4)


def test_a_window_sets_the_limits_and_the_range_of_colours(fvplot):
    axes = fvplot("square.h5", "-window", "-1,0.49:0.49,0", draw_only=True).axes[0]
    assert (axes.get_xlim(), axes.get_ylim()) == ((-1, 0.49), (0, 0.49))
    assert axes.collections[0].get_clim() == pytest.approx((0.5, 2), abs=1e-6)
    assert fvplot("square.h5", "-window", "2,2:3,3") == 2


def test_isolines_of_a_linear_field_lie_on_their_levels(fvplot):
    axes = fvplot("square.h5", draw_only=True).axes[0]
    paths = [path for lines in axes.collections[1:-1] for path in lines.get_paths()]
    assert len(paths) >= 10
    for path in paths:
        values = path.vertices @ [1, 2] + 0.5
        assert values == pytest.approx(np.round(values[0], 1), abs=1e-6)


@pytest.mark.parametrize("file, line, start, slope", [
    ("square.h5", "-1,0.3:2,0.3", 1.1, 1), ("square.h5", "0,0:0,1", 0.5, 2),
    ("linear.h5", "0,0,0:0,0,1", 0, 3), ("linear.h5", "0.3,0.2,1:0.3,0.2,0", 0.7, 3)])
def test_a_line_shows_the_field_through_the_body_and_along_its_edges(
        fvplot, file, line, start, slope):
    where, values = fvplot(file, "-line", line, draw_only=True).axes[0].lines[0].get_data()
    where, values = where[np.isfinite(where)], values[np.isfinite(where)]
    assert values == pytest.approx(start + slope * where, abs=1e-6)
    assert (where.min(), where.max()) == pytest.approx((0, 1), abs=1e-4)


@pytest.mark.parametrize("plane, x", [(None, 1), (sections.Plane(0, 0.4), 0.4)])
def test_a_solid_shows_what_is_nearest_to_the_eye(folder, monkeypatch, plane, x):
    monkeypatch.setattr(solids, "PIXELS", 100)
    with results.open_file(folder / "linear.h5") as file:
        field = quantities.read_field(file, "phi")
        scene, _ = solids.compose(file["mesh"], field, True, solids.camera(0, 0), plane)
    seen, _, value = solids.rasterise(scene)
    z, y = (np.argwhere(seen >= 0).T - 1.4) / 100
    assert len(y) == 100 * 100 and value[seen >= 0] == pytest.approx(x + 2 * y + 3 * z, abs=1e-6)


def test_odd_names_reach_the_legend_and_leave_an_svg_well_formed(fvplot):
    shutil.copy("errors.h5", "_b.h5")
    labels = [text.get_text() for text in fvplot("errors.h5", "_b.h5", "-residuals", draw_only=True)
              .legends[0].get_texts()]
    assert len(labels) == 4 and "ls, _b" in labels
    for name in ("a.h5", "_c.h5"):
        shutil.copy("square.h5", name)
    assert fvplot("a.h5", "_c.h5", "-residuals", "-title", "bell\a", "-o", "odd.svg") == 0
    ElementTree.parse("odd.svg")
    assert "<!-- _c -->" in Path("odd.svg").read_text()


def test_slices_of_polyhedra_and_tetrahedra_tile_the_square(folder, tmp_path):
    run("mesh", "-mesh", DATA / "cube_tet_10.msh", "-o", tmp_path / "tetrahedra.h5")
    for path in (folder / "cube.h5", tmp_path / "tetrahedra.h5"):
        for plane in (None, sections.Plane(0, 0), sections.Plane(1, 0.3), sections.Plane(2, 1)):
            with results.open_file(path) as file:
                polygons = sections.section(file, plane).polygons
            assert sum(map(area, polygons)) == pytest.approx(1, abs=1e-12)


@pytest.mark.parametrize("arguments, status, message", [
    (["absent.h5"], 2, "does not exist"),
    (["probe.yaml"], 2, "not an HDF5 file"),
    (["square.h5", "-o", "figure.jpg"], 2, ".png, .svg, .pdf"),
    (["square.h5", "-field", "ph"], 2, "it has: error, gradient"),
    (["square.h5", "-slice", "z"], 2, "is 2D"),
    (["square.h5", "cube.h5"], 2, "one file at a time"),
    (["cube.h5", "-slice", "z=2"], 2, "0 <= z <= 1"),
    (["cube.h5", "-line", "2,0,0:2,1,0"], 2, "misses the mesh"),
    (["square.h5", "-surface"], 2, "is 2D"),
    (["square.h5", "-history"], 2, "transient"),
    (["errors.h5", "-field", "phi"], 2, "stores no fields"),
    (["probes.h5", "-quantity", "tip"], 2, "inflow xmin"),
    (["square.h5", "-o", "absent/figure.svg"], 1, "cannot write absent/figure.svg"),
])
def test_a_mistake_gets_one_message(fvplot, capsys, arguments, status, message):
    assert fvplot(*arguments) == status
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line


def test_one_dimensional_stencils_have_the_published_orders():
    for stencil in stencils.STENCILS:
        balanced = sum(np.sign(stencil)) == 0
        orders = {"non-diagonal": 2, "ls1.5": 2 if balanced else 1, "da": 0}
        for line in stencils.measure(stencil):
            assert curves.final_order(line.h, line.errors["mean"]) == pytest.approx(
                orders.get(line.tags["grad"], 1), abs=0.02)


def test_the_papers_experiments_run_on_their_coarsest_meshes(tmp_path, monkeypatch):
    """All but the one that needs Netgen, and without rendering the figures."""
    parts = [part for part in paper_command.PARTS if part != "sine"]
    monkeypatch.setenv("FVPOISSON", PROGRAM)
    monkeypatch.setattr(workshop.style, "save", lambda figure, path: None)
    monkeypatch.setattr(sys, "argv", ["reproduce-paper", "-quick", "-o", str(tmp_path), *parts])
    assert paper_command.main() == 0
    text = (tmp_path / "report.md").read_text()
    assert text.count("\n| ---") == 8 and "nan" not in text
