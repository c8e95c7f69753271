"""The cubic flux is of fourth order, and Voronoi cells carry a linear field."""
import math

import numpy as np
import pytest

from conduction import MIXED, WAVES, every_scheme, held_at, save_case, wave_case, waves
from hdf5_meshes import datasets, voronoi_polygons, voronoi_polyhedra
from support import DATA, gmsh, order, report

TENSOR = [[1.5, 0.5], [0.5, 1.2]]
GROWTH = (1, -0.5, 0.7)
BOX = "Box(1) = {0, 0, 0, 1, 1, 1}"

# Mean errors of an independent implementation on the harmonic cases, by the number of cells.
INDEPENDENT = {1024: 4.4e-7, 4096: 2.7e-8, 694: 1.4e-6, 2650: 1.1e-7, 733: 2.2e-4, 4994: 2.7e-5}


def uniform_mesh(path, body, size, dim):
    """The independent implementation's meshes, which differ from those of simplices()."""
    return gmsh(path, f'SetFactory("OpenCASCADE");\n{body};\n', "-clmin", size, "-clmax", size,
                *["-algo", "del2d"] * (dim == 2), dim=dim)


@pytest.fixture(scope="module")
def series(tmp_path_factory):
    """The options for two meshes of each family."""
    folder = tmp_path_factory.mktemp("series")
    triangles = uniform_mesh(folder / "square.msh", "Rectangle(1) = {0, 0, 0, 1, 1}", 1 / 32, 2)
    coarse, fine = (uniform_mesh(folder / f"cube_{n}.msh", BOX, 1 / n, 3) for n in (5, 14))
    return {"quads": ["-mesh", "perturbed", "-n", 32, "-levels", 2],
            "triangles": ["-mesh", f"{DATA / 'square_tri_16.msh'},{triangles}"],
            "hexahedra": ["-mesh", "perturbed", "-n", 6, "-levels", 2],
            "tetrahedra": ["-mesh", f"{coarse},{DATA / 'cube_tet_10.msh'}"],
            "three of tetrahedra": ["-mesh", f"{coarse},{DATA / 'cube_tet_10.msh'},{fine}"]}


def fourth_order_runs(case, meshes):
    runs = report("study", "-case", case, "-flux", "cubic", *meshes)["runs"]
    assert order(runs[0], runs[-1]) >= 3.5
    return runs


@pytest.mark.parametrize("case, family", [
    ("unitsquare_harmonic", "quads"), ("unitsquare_harmonic", "triangles"),
    ("unitcube_harmonic", "three of tetrahedra")])
def test_cubic_errors_are_within_twice_an_independent_implementations(series, case, family):
    for run in fourth_order_runs(case, series[family])[:2]:
        cells = min(INDEPENDENT, key=lambda count: abs(count - run["cells"]))
        assert run["cells"] == pytest.approx(cells, rel=0.03)  # as Gmsh's releases differ
        assert run["error"]["mean"] <= 2 * INDEPENDENT[cells]


@pytest.mark.parametrize("case, family", [
    ("unitsquare_tanh", "quads"), ("unitsquare_tanh", "triangles"), ("unitsquare_sin", "quads"),
    ("unitsquare_sin", "triangles"), ("unitcube_sin", "tetrahedra")])
def test_cubic_is_of_fourth_order_with_a_source(series, case, family):
    fourth_order_runs(case, series[family])


@pytest.mark.parametrize("family, dim, tensor", [
    ("quads", 2, TENSOR), ("triangles", 2, None), ("hexahedra", 3, None), ("tetrahedra", 3, None)])
def test_cubic_is_of_fourth_order_with_mixed_conditions_and_varying_k(
        tmp_path, series, family, dim, tensor):
    fourth_order_runs(save_case(tmp_path, wave_case(dim, MIXED, tensor, GROWTH)), series[family])


def test_cubic_gives_probes_at_fourth_order_and_gradients_at_third(tmp_path):
    points = {f"{i} {j}": [i / 7, j / 7] for i in range(8) for j in range(8)}
    case = save_case(tmp_path, {**wave_case(2, MIXED), "probes": points})

    def errors(n):
        probes = report("-case", case, "-mesh", "perturbed", "-n", n, "-flux", "cubic",
                        "-o", tmp_path / "result.h5")["probes"]
        fields = datasets(tmp_path / "result.h5")
        x = fields["mesh/cell_centroid"][:, :2]
        exact = sum(np.outer(np.cos(x @ w[:2]), w[:2]) for w in WAVES)
        return (max(abs(probes[name] - waves(point)) for name, point in points.items()),
                np.linalg.norm(fields["solution/gradient"][:, :2] - exact, axis=1).mean())

    probe_order, gradient_order = (math.log(a / b, 4) for a, b in zip(errors(12), errors(48)))
    assert probe_order >= 3.5 and gradient_order >= 2.8


@pytest.mark.parametrize("body", [BOX, "Cylinder(1) = {0, 0, 0, 0, 0, 1, 0.3}"])
def test_cubic_beats_second_order_on_the_coarsest_tetrahedra(tmp_path, body):
    """On Gmsh's cube of 24 cells, x y z is harmonic and vanishes on every boundary face."""
    mesh = uniform_mesh(tmp_path / "coarse.msh", body, 2, 3)
    wave = "sin(1.3 * x + y + 0.7 * z)"
    case = save_case(tmp_path, {**held_at(wave), "source": f"3.18 * {wave}"})
    cubic, linear = (report("-case", case, "-mesh", mesh, "-flux", flux)["error"]["mean"]
                     for flux in ("cubic", "overrelaxed"))
    assert cubic < linear / 3


@pytest.mark.parametrize("make", [voronoi_polygons, voronoi_polyhedra])
def test_a_linear_field_is_exact_on_voronoi_cells(tmp_path, make):
    mesh, _ = make(tmp_path / "voronoi.h5")
    curves = every_scheme(tmp_path, held_at("x + 2 * y - 3 * z"), "-mesh", mesh)
    for scheme, (result,) in curves.items():
        assert result["error"]["max"] < 1e-9, scheme
