"""Gradients and the cubic flux where cells are thin, bent, layered or crowded."""
import json

import h5py
import numpy as np
import pytest

from support import CASES, gmsh, refusal, report

LINEAR = {"boundaries": {"default": {"value": "x + 2 * y"}}, "exact": "x + 2 * y"}


def save(folder, case):
    (folder / "case.yaml").write_text(json.dumps(case))
    return folder / "case.yaml"


def both(*arguments, **options):
    return report(*arguments, "-flux", "cubic", **options), report(*arguments)


def lowered(result):
    return [warning for warning in result["warnings"] if "sound cubic fit" in warning]


def test_cubic_is_no_worse_than_the_default_in_a_strip_two_cells_wide(tmp_path):
    """The second derivative of phi jumps at the strip's sides."""
    kink = "max(x - 15/32, 0)^2 - max(x - 17/32, 0)^2"
    case = save(tmp_path, {
        "mesh": "cartesian", "n": 32, "source": "2 * pi^2 * sin(pi * x) * sin(pi * y)",
        "regions": {"strip": {"where": "abs(x - 0.5) < 1/32",
                              "source": "2 * pi^2 * sin(pi * x) * sin(pi * y) - 2"}},
        "exact": f"sin(pi * x) * sin(pi * y) + {kink}",
        "boundaries": {"default": {"value": kink}}})
    cubic, default = both("-case", case, ranks=2)
    assert cubic["error"]["mean"] < default["error"]["mean"]
    (warning,) = lowered(cubic)
    assert "64 of 1024 cells" in warning and "(0.484375, 0.015625, 0)" in warning


def test_cubic_is_no_worse_where_a_thin_region_only_spells_its_source_otherwise(tmp_path):
    case = save(tmp_path, {
        "mesh": "perturbed", "n": 32, "source": "2*pi^2*sin(pi*x)*sin(pi*y)",
        "regions": {"strip": {"where": "x > 0.47 && x < 0.53",
                              "source": "2*pi^2*sin(pi*y)*sin(pi*x)"}},
        "exact": "sin(pi*x)*sin(pi*y)", "boundaries": {"default": {"value": 0}}})
    cubic, default = both("-case", case)
    assert cubic["error"]["mean"] < default["error"]["mean"]


def test_cubic_follows_boundary_data_along_a_bent_layer():
    cubic, default = both("-case", "boundary_layer")
    assert cubic["error"]["max"] < 1.5 * default["error"]["max"] and lowered(cubic)


@pytest.mark.parametrize("dim, n", [(2, 5), (2, 8), (2, 15), (3, 8)])
def test_cubic_agrees_with_the_default_on_a_coarse_layered_wall(tmp_path, dim, n):
    case = save(tmp_path, {
        "regions": {"steel": {"where": "x < 0.15", "conductivity": 50},
                    "wool": {"where": "x > 0.15 && x < 0.4", "conductivity": 0.04}},
        "boundaries": {"xmin": {"h": 8, "ambient": 20}, "xmax": {"h": 25, "ambient": -10}}})
    cubic, default = both("-case", case, "-mesh", "perturbed", "-dim", dim, "-n", n)
    assert -10 < cubic["phi"]["min"] and cubic["phi"]["max"] < 20
    assert cubic["boundaries"]["xmin"]["inflow"] == pytest.approx(
        default["boundaries"]["xmin"]["inflow"], rel=0.03)


@pytest.mark.parametrize("prisms, fluxes", [(1, ["cubic"]), (0, ["overrelaxed", "cubic"])])
def test_a_coarse_circuit_board_is_within_a_twentieth_of_its_rise(tmp_path, prisms, fluxes):
    """cases/references.tsv has the pad at 53.640, in air at 25."""
    mesh = gmsh(tmp_path / "board.msh", (CASES / "pcb.geo").read_text(), "-setnumber", "size", 8,
                "-setnumber", "prisms", prisms, dim=3)
    for flux in fluxes:
        pad = report("-case", CASES / "pcb.yaml", "-mesh", mesh, "-flux", flux)["probes"]["pad"]
        assert pad - 25 == pytest.approx(53.640 - 25, rel=0.05)


@pytest.mark.parametrize("flux", ["overrelaxed", "cubic"])
def test_a_foil_of_slivers_carries_the_flow_of_the_fin_formula(tmp_path, flux):
    mesh = gmsh(tmp_path / "foil.msh", 'SetFactory("OpenCASCADE");\nMesh.MeshSizeMax = 5;\n'
                "Box(1) = {0, 0, 0, 50, 20, 0.035};\n", dim=3)
    case = save(tmp_path, {"scale": 0.001, "conductivity": 400, "boundaries": {
        "root": {"where": "x == 0", "value": 100}, "default": {"h": 10, "ambient": 20}}})
    result = report("-case", case, "-mesh", mesh, "-flux", flux)
    assert result["boundaries"]["root"]["inflow"] == pytest.approx(0.8097, rel=0.01)


def test_cubic_is_exact_about_an_axis(tmp_path):
    phi = "x^2 * y + y^3 + x^2"
    case = save(tmp_path, {
        "mesh": "perturbed", "n": 8, "axisymmetric": "y", "source": "-10 * y - 4", "exact": phi,
        "boundaries": {"ymin": {"value": phi}, "xmax": {"value": phi},
                       "ymax": {"h": 2, "ambient": f"{phi} + (x^2 + 3) / 2"}}})
    assert report("-case", case, "-flux", "cubic")["error"]["max"] < 1e-9


def wheel(path, n, hub):
    """n wedges round a vertex, or n quadrilaterals round one polygon."""
    angles = 2 * np.pi * np.arange(n) / n
    circle = np.column_stack([np.cos(angles), np.sin(angles)])
    turn = [(i, (i + 1) % n) for i in range(n)]
    cells = ([list(range(n))] + [[i, n + i, n + j, j] for i, j in turn] if hub
             else [[2 * n, i, j] for i, j in turn])
    with h5py.File(path, "w") as file:
        file.attrs["format_version"] = 1
        file["mesh/points"] = np.concatenate([circle, 1.1 * circle, [[0, 0]]])
        file["mesh/cells"] = np.concatenate(cells)
        file["mesh/cell_offsets"] = np.cumsum([0, *map(len, cells)])
    return path


@pytest.mark.parametrize("hub, n, scheme", [
    (False, 2000, ["-grad", "dv"]), (True, 500, ["-grad", "dv"]), (True, 500, ["-flux", "cubic"])])
def test_a_linear_field_is_exact_round_a_crowded_vertex_or_cell(tmp_path, hub, n, scheme):
    mesh = wheel(tmp_path / "wheel.h5", n, hub)
    assert report("-case", save(tmp_path, LINEAR), "-mesh", mesh, *scheme)["error"]["max"] < 1e-8


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_cell_of_too_many_faces_is_refused_once(tmp_path, ranks):
    mesh = wheel(tmp_path / "wheel.h5", 10_000, True)
    message = refusal("-case", save(tmp_path, LINEAR), "-mesh", mesh, "-grad", "dv", "-o", "none",
                      ranks=ranks)
    assert message.count("10000") == 1 and "at most 2000" in message
