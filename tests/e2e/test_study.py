"""The study command: its series of meshes, its estimates and its files."""
import csv
import json
import math
import shutil

import h5py
import pytest

from support import CASES, DATA, gmsh, order, refusal, report, run

T4_PROBE = 18.2538
SQUARE = DATA / "square_tri_16.msh"


def study(*args, **options):
    return report("study", *args, **options)["runs"]


def curve(runs, **tags):
    return [r for r in runs if tags.items() <= r.items()]


def write_case(folder, text):
    (folder / "case.yaml").write_text(text)
    return folder / "case.yaml"


def mesh_plate(path, size):
    return gmsh(path, (CASES / "nafems_t4.geo").read_text(), "-setnumber", "size", size)


@pytest.fixture(scope="module")
def central(tmp_path_factory):
    folder = tmp_path_factory.mktemp("central")
    done = run("study", "-case", "unitsquare_tanh", "-n", 16, "-levels", 4, "-grad",
               "d0,dinf,dx,ls", "-flux", "overrelaxed,custom", "-csv", "table.csv", "-json",
               cwd=folder)
    return folder, json.loads(done.stdout)


def test_consistent_gradients_give_second_order_and_d0_gives_none(central):
    runs = central[1]["runs"]
    for flux in ("overrelaxed", "custom"):
        for grad in ("dinf", "dx", "ls"):
            coarse, *_, fine = curve(runs, grad=grad, flux=flux)
            assert order(coarse, fine) == pytest.approx(2, abs=0.15)
        assert curve(runs, grad="d0", flux=flux)[-1]["order"]["mean"] < 1


def test_runs_go_from_coarse_to_fine_with_orders_from_the_second_on(central):
    assert list(central[1]) == ["runs"]
    runs = curve(central[1]["runs"], grad="ls", flux="custom")
    assert [r["h"] for r in runs] == pytest.approx([1 / 16, 1 / 32, 1 / 64, 1 / 128])
    assert "order" not in runs[0]
    for coarse, fine in zip(runs, runs[1:]):
        for norm in ("mean", "max"):
            assert fine["order"][norm] == pytest.approx(order(coarse, fine, norm))


def test_hdf5_and_csv_hold_what_json_does(central):
    folder, runs = central[0], central[1]["runs"]
    with open(folder / "table.csv") as table, h5py.File(folder / "unitsquare_tanh.h5") as file:
        rows = list(csv.DictReader(table))
        assert file.attrs["format_version"] == 1
        assert list(file["runs/grad"].asstr()) == [r["grad"] for r in runs]
        assert [row["flux"] for row in rows] == [r["flux"] for r in runs]
        errors = [r["error"]["mean"] for r in runs]
        assert list(file["runs/error/mean"]) == pytest.approx(errors, rel=1e-14)
        assert [float(row["error.mean"]) for row in rows] == pytest.approx(errors, rel=1e-14)
        assert rows[0]["order.max"] == "" and math.isnan(file["runs/order/max"][0])
        assert len(file["residuals/5"]) == runs[5]["outer_iterations"] + 1


def test_a_run_of_a_study_equals_a_solve(central):
    alone = report("-case", "unitsquare_tanh", "-n", 32, "-grad", "dx", "-flux", "custom")
    (within,) = curve(central[1]["runs"], grad="dx", flux="custom", cells=32 * 32)
    assert within["error"] == pytest.approx(alone["error"], rel=1e-9)
    assert set(alone) <= set(within)


@pytest.mark.parametrize("arguments", [
    ("-case", "unitsquare_tanh", "-n", 6, "-mesh",
     f"cartesian,perturbed,triangles,elliptic,composite,kinked,curved,{SQUARE}"),
    ("-case", "unitcube_sin", "-n", 3, "-mesh", "perturbed,triangles,composite,kinked"),
], ids=["2D", "3D"])
def test_every_grid_and_gradient_is_the_same_on_three_ranks(arguments):
    one, three = (study(*arguments, "-of", "gradient", "-levels", 2, "-grad",
                        "d1,da,dinf,dx,dv,ls1.5,tg,quadratic", ranks=ranks) for ranks in (1, 3))
    assert [r["cells"] for r in one] == [r["cells"] for r in three]
    for a, b in zip(one, three):
        assert a["error"] == pytest.approx(b["error"], rel=1e-6), (a["mesh"], a["grad"])


def test_a_partitioned_file_is_subdivided_where_it_lies(tmp_path):
    mesh = tmp_path / "parts.h5"
    run("mesh", "-mesh", "triangles", "-n", 3, "-dim", 3, "-parts", 3, "-o", mesh)
    one, three = (study("-case", "unitcube_sin", "-mesh", mesh, "-of", "gradient", ranks=ranks)
                  for ranks in (1, 3))
    assert [r["cells"] for r in three] == [162, 162 * 8, 162 * 64]
    assert three[-1]["error"] == pytest.approx(one[-1]["error"], rel=1e-9)


def test_nafems_t4_lies_within_the_band_of_a_subdivided_mesh(tmp_path):
    mesh = mesh_plate(tmp_path / "plate.msh", 0.05)
    runs = study("-case", CASES / "nafems_t4.yaml", "-mesh", mesh, "-levels", 4)
    assert [r["cells"] / runs[0]["cells"] for r in runs] == [1, 4, 16, 64]
    probe = runs[-1]["extrapolation"]["probes"]["E"]
    assert abs(probe["value"] - T4_PROBE) < probe["band"] < 0.005
    assert "error" not in runs[-1] and "hot" in runs[-1]["extrapolation"]["inflows"]


def test_a_list_of_files_in_any_order_and_unequal_ratios_is_extrapolated(tmp_path):
    """The probe and the inflow are those of phi = sin(pi x) sinh(pi y) / sinh(pi)."""
    case = write_case(tmp_path, """
        conductivity: 1
        boundaries: {ymax: {value: sin(pi * x)}, default: {value: 0}}
        probes: {'mid, "point"': [0.5, 0.5]}""")
    for n in (45, 27, 81):
        run("mesh", "-mesh", "cartesian", "-n", n, "-o", f"{n}.h5", cwd=tmp_path)
    runs = study("-case", case, "-mesh", "45.h5,27.h5,81.h5", "-csv", "out.csv", cwd=tmp_path)
    assert [r["h"] for r in runs] == pytest.approx([1 / 27, 1 / 45, 1 / 81])
    estimates = runs[-1]["extrapolation"]
    for estimate, exact in [(estimates["probes"]['mid, "point"'], 0.5 / math.cosh(math.pi / 2)),
                            (estimates["inflows"]["ymax"], 2 / math.tanh(math.pi))]:
        assert estimate["convergence"] == "monotone"
        assert estimate["order"] == pytest.approx(2, abs=0.1)
        assert abs(estimate["value"] - exact) < estimate["band"]
        assert abs(estimate["extrapolated"] - exact) < estimate["band"] / 10
    with open(tmp_path / "out.csv") as table:
        assert list(csv.DictReader(table))[-1]['probes.mid, "point".convergence'] == "monotone"


def test_an_infinite_inflow_is_said_not_to_converge(tmp_path):
    """Through a corner where the boundary value jumps, the flow grows as log(1 / h)."""
    case = write_case(tmp_path, """
        conductivity: 1
        boundaries: {xmin: {value: 1}, ymin: {value: 0}}""")
    table = run("study", "-case", case, "-mesh", "cartesian", "-n", 8, "-o", "none").stdout
    rows = {line.split()[1]: line for line in table.splitlines() if "inflow" in line}
    assert "absent" in rows["xmin"] and "settled" in rows["xmax"]


def test_a_cell_tolerance_in_large_units_is_not_taken_for_noise(tmp_path):
    """The mean of phi over a unit square with a unit source, held at 0, is 0.0351443."""
    case = write_case(tmp_path, "mesh: cartesian\nn: 4\nconductivity: 1e9\nsource: 1e9\n"
                                "boundaries: {default: {value: 0}}\n")
    mean = study("-case", case, "-cell_tol", 1)[-1]["extrapolation"]["phi"]["mean"]
    assert mean["convergence"] == "monotone"
    assert abs(mean["value"] - 0.0351443) < mean["band"] < 1e-3


def test_a_failed_run_is_marked_and_the_rest_go_on(tmp_path):
    """A Cartesian grid needs no correction, and a perturbed one needs more than two."""
    done = run("study", "-case", "unitsquare_sin", "-mesh", "perturbed,cartesian", "-n", 8,
               "-levels", 2, "-max_outer", 2, "-ksp_type", "preonly", "-pc_type", "lu",
               "-o", "out.json", status=3, cwd=tmp_path)
    runs = json.loads((tmp_path / "out.json").read_text())["runs"]
    assert [r["converged"] for r in runs] == [False, False, True, True]
    assert "error" not in runs[0] and runs[0]["failure"]
    assert runs[-1]["order"]["mean"] == pytest.approx(2, abs=0.1)
    assert done.stdout.count("FAILED") == 2 and "2 of 4 runs failed" in done.stderr


@pytest.mark.parametrize("arguments, message", [
    (("-grad", "ls,,d0"), "empty item"),
    (("-grad", "ls,lq"), '"lq"'),
    (("-of", "flux"), "solution, gradient"),
    (("-levels", 30), "lower -levels"),
    (("-mesh", f"{SQUARE},missing.msh"), "missing.msh"),
    (("-mesh", f"{SQUARE},{SQUARE}", "-levels", 3), "lists 2 files"),
    (("-o", "out.vtu"), "X.h5, X.csv, X.json or none"),
])
def test_a_bad_plan_is_refused_before_any_file_is_written(tmp_path, arguments, message):
    assert message in refusal("study", "-case", "unitsquare_sin", *arguments, cwd=tmp_path)
    assert not list(tmp_path.iterdir())


def test_a_study_of_the_gradient_needs_an_exact_solution():
    assert "exact:" in refusal("study", "-case", CASES / "nafems_t4.yaml", "-of", "gradient")


def test_an_input_is_never_overwritten(tmp_path):
    mesh = shutil.copy(SQUARE, tmp_path / "mesh.csv")
    assert "input" in refusal("study", "-case", "unitsquare_sin", "-mesh", mesh, "-csv", mesh,
                              cwd=tmp_path)
    assert mesh.read_bytes() == SQUARE.read_bytes()


def test_a_mesh_that_cannot_be_subdivided_is_refused_once_on_three_ranks(tmp_path):
    run("mesh", "-mesh", "composite", "-n", 4, "-o", "polygons.h5", cwd=tmp_path)
    message = refusal("study", "-case", "unitsquare_sin", "-mesh", "polygons.h5", ranks=3,
                      cwd=tmp_path)
    assert message.count("cannot be subdivided") == 1


def test_levels_beyond_the_memory_are_refused_by_level_and_option():
    message = refusal("study", "-case", "unitsquare_sin", "-n", 64, "-levels", 10, "-o", "none",
                      timeout=30)
    assert "level 10" in message and "-levels" in message


def test_a_name_is_no_formula_in_csv(tmp_path):
    shutil.copy(SQUARE, tmp_path / "=1+1.msh")
    run("study", "-case", "unitsquare_sin", "-mesh", "=1+1.msh", "-levels", 1, "-o", "out.csv",
        cwd=tmp_path)
    with open(tmp_path / "out.csv") as table:
        (row,) = csv.DictReader(table)
    assert row["mesh"].endswith("=1+1.msh") and not any(cell[:1] == "=" for cell in row.values())


def test_a_study_destroys_neither_a_mesh_nor_a_solve(tmp_path):
    other = shutil.copy(SQUARE, tmp_path / "other.msh")
    options = ("-case", "unitsquare_sin", "-n", 4)
    refusal("study", *options, "-csv", other, cwd=tmp_path)
    assert other.read_bytes() == SQUARE.read_bytes()
    run(*options, cwd=tmp_path)
    solved = (tmp_path / "unitsquare_sin.h5").read_bytes()
    assert "unitsquare_sin.solve.h5" in run("study", *options, cwd=tmp_path).stderr
    assert (tmp_path / "unitsquare_sin.solve.h5").read_bytes() == solved
    assert "unitsquare_sin.solve.h5" in (tmp_path / "unitsquare_sin.solve.xdmf").read_text()


@pytest.mark.parametrize("element_order", [1, 2])
def test_subdivision_warns_of_flat_facets_and_follows_curved_ones(tmp_path, element_order):
    mesh = gmsh(tmp_path / "pipe.msh", (CASES / "pipe.geo").read_text(), "-order", element_order)
    finest = study("-case", CASES / "pipe.yaml", "-mesh", mesh)[-1]
    loss = 2 * math.pi * 0.04 * 130 / math.acosh((0.15 ** 2 + 0.05 ** 2 - 0.06 ** 2) / 0.015)
    estimate = finest["extrapolation"]["inflows"]["pipe"]
    assert abs(estimate["value"] - loss) < estimate["band"] < (0.5, 0.02)[element_order - 1]
    assert ("leaves the curvature out" in str(finest["warnings"])) == (element_order == 1)


def test_a_generated_mesh_that_carries_a_field_is_subdivided(tmp_path):
    """Whatever the cells' order, they hold a source of (1 + 2 + 3 + 4) / 4 in all."""
    (tmp_path / "load.csv").write_text("1\n2\n3\n4\n")
    (tmp_path / "case.yaml").write_text(
        "fields: {load: load.csv}\nsource: load\nboundaries: {xmin: {value: 0}}\n")
    runs = report("study", "-case", tmp_path / "case.yaml", "-mesh", "cartesian", "-n", 2)["runs"]
    assert [one["cells"] for one in runs] == [4, 16, 64]
    assert runs[-1]["boundaries"]["xmin"]["inflow"] == pytest.approx(-2.5)
