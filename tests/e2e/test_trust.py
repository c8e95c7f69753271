"""A run that exits 0 without a warning is right: at any contrast, in any units, whatever the mesh
misses. The expected values are resistances in series, closed forms and ISO 10211's."""
import math
import re

import pytest

from support import CASES, DATA, gmsh, refusal, report, run

FAULTS = DATA / "faults"
FAMILIES = ["overrelaxed", "hybrid"]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    """The options that solve a folder of FAULTS."""
    folder = tmp_path_factory.mktemp("faults")

    def options(name):
        geo, mesh = FAULTS / name / "mesh.geo", folder / f"{name}.msh"
        if geo.exists() and not mesh.exists():
            gmsh(mesh, geo.read_text())
        return ["-case", FAULTS / name / "case.yaml", *(["-mesh", mesh] if geo.exists() else [])]

    return options


def written(folder, text):
    (folder / "case.yaml").write_text(text)
    return ["-case", folder / "case.yaml"]


def inflow(result, name):
    return result["boundaries"][name]["inflow"]


@pytest.mark.parametrize("flux", FAMILIES + ["cubic"])
def test_the_current_between_two_held_conductors_is_that_of_the_insulator(inputs, flux):
    result = report(*inputs("contrast-inflow"), "-flux", flux)
    current = 25 / (2 / 6e7 + 1 / 1e-8)
    assert inflow(result, "high") == pytest.approx(current, rel=1e-6)
    assert inflow(result, "low") == pytest.approx(-current, rel=1e-6)


@pytest.mark.parametrize("flux", FAMILIES)
def test_an_island_between_insulators_takes_its_level(inputs, flux):
    result = report(*inputs("contrast-island"), "-flux", flux)
    assert result["probes"]["island"] == pytest.approx(20, rel=1e-7)
    assert inflow(result, "xmax") == pytest.approx(2e-12, rel=1e-6, abs=0)
    assert inflow(result, "xmin") == pytest.approx(-2e-12, rel=1e-6, abs=0)
    assert not result["warnings"]


def test_hundreds_of_conducting_particles_do_not_slow_the_multigrid(tmp_path):
    """A rate of 0.6 an iteration reaches the tolerance in 50."""
    result = report(*written(tmp_path, """
        {mesh: cartesian, n: 400, boundaries: {xmin: {value: 0}, xmax: {value: 1}},
         regions: {particles: {where: sin(40*pi*x) * sin(40*pi*y) > 0.5, conductivity: 1e6}}}"""))
    assert result["linear"] == "amg" and result["outer_iterations"] <= 50


def test_an_absolute_tolerance_of_petscs_does_not_end_a_solve_of_small_values(inputs, tmp_path):
    (tmp_path / ".petscrc").write_text("-ksp_atol 1e-8\n")
    for result in (report(*inputs("small-values"), "-ksp_atol", 1e-8),
                   report(*inputs("small-values"), cwd=tmp_path)):
        assert result["probes"]["p"] == pytest.approx(2.5e-10, rel=1e-8, abs=0)


@pytest.mark.parametrize("option", ["-ksp_atol 1e30", "-ksp_max_it 0", "-outer_ksp_atol 1e30",
                                    "-outer_ksp_rtol 0.99", "-ksp_type preonly -pc_type none"])
def test_a_solver_that_does_nothing_never_makes_a_wrong_success(inputs, option):
    done = run(*inputs("small-conductivity"), *option.split(), "-o", "none", "-json", status=None)
    assert done.returncode in (0, 3)
    if done.returncode == 0:
        assert float(re.search(r'"p": *([^\s,}]+)', done.stdout)[1]) == pytest.approx(0.25)


def test_the_papers_cell_test_does_not_end_a_solve_of_small_conductivity(inputs):
    assert report(*inputs("small-conductivity"), "-cell_tol", 1e-8)["probes"]["p"] == \
        pytest.approx(0.25, rel=1e-6)


@pytest.mark.parametrize("size", [1e-165, 1e165])
def test_a_source_whose_square_is_no_double_is_solved(tmp_path, size):
    result = report(*written(tmp_path, f"""
        {{mesh: cartesian, n: 20, source: {size}, probes: {{middle: [0.5, 0.5]}},
         boundaries: {{xmin: {{value: 0}}, xmax: {{value: 0}}}}}}"""))
    assert result["probes"]["middle"] / size == pytest.approx(1 / 8, rel=0.01)


def test_a_source_near_underflow_draws_a_warning(tmp_path):
    case = "{mesh: cartesian, n: 4, source: 1e-320, boundaries: {xmin: {value: 0}}}"
    assert "choose other units" in report(*written(tmp_path, case))["warnings"][0]


def test_a_probe_where_materials_meet_is_as_good_as_one_beside_it(inputs):
    probes = report(*inputs("probe-material-corner"))["probes"]
    assert probes["G"] == pytest.approx(16.3336, abs=0.02)
    assert probes["G"] == pytest.approx(probes["G_1nm_into_aluminium"], abs=0.01)


def test_all_nine_points_of_iso_10211_case_2_are_within_its_tolerance(tmp_path):
    mesh = gmsh(tmp_path / "iso2.msh", (CASES / "iso2.geo").read_text(), "-setnumber", "size", 7)
    result = report("-case", CASES / "iso2.yaml", "-mesh", mesh)
    standard = dict(A=7.1, B=0.8, C=7.9, D=6.3, E=0.8, F=16.4, G=16.3, H=16.8, I=18.3)
    assert result["probes"] == pytest.approx(standard, abs=0.1)


def true_total(result):
    """What the one warning says that the datum totals."""
    [warning] = [text for text in result["warnings"] if "does not resolve the" in text]
    return float(re.search(r"but (\S+) in truth", warning)[1])


def test_a_narrow_source_on_a_vertex_draws_a_warning_with_its_total(inputs):
    assert true_total(report(*inputs("narrow-source"))) == pytest.approx(1, rel=0.01)


R2 = "((x - 0.3131)^2 + (y - 0.6377)^2)"


@pytest.mark.parametrize("flux", FAMILIES)
@pytest.mark.parametrize("source, total", [
    (f"exp(-{R2} / 1e-8) / (pi * 1e-8)", 1),
    (f"1 + exp(-{R2} / 1e-6) / (pi * 1e-6)", 2),
    (f"{R2} < 1e-6 ? 1e6 : 0", math.pi),
], ids=["no tails", "on a broad source", "top hat"])
def test_a_source_that_no_sample_sees_is_found(tmp_path, source, total, flux):
    case = f'{{mesh: triangles, n: 10, source: "{source}", boundaries: {{xmin: {{value: 0}}}}}}'
    result = report(*written(tmp_path, case), "-flux", flux)
    assert true_total(result) == pytest.approx(total, rel=0.02)


@pytest.mark.parametrize("width", [1e-2, 1e-4])
def test_a_narrow_flux_draws_a_warning_with_its_total(tmp_path, width):
    result = report(*written(tmp_path, f"""
        {{mesh: cartesian, n: 8, boundaries: {{xmin: {{value: 0}},
         xmax: {{flux: "exp(-((y - 0.4) / {width})^2) / (sqrt(pi) * {width})"}}}}}}"""))
    assert true_total(result) == pytest.approx(1, rel=0.01)


@pytest.mark.parametrize("source", ["sin(2*pi*x) * cos(pi*y)", "x < 0.5 ? 1 : 0", "x > 1 ? 5 : 0",
                                    "x * x - x^2", "sqrt(x) + atan2(y, x)"])
def test_a_source_that_the_mesh_resolves_draws_no_warning(tmp_path, source):
    case = f'{{mesh: triangles, n: 10, source: "{source}", boundaries: {{xmin: {{value: 0}}}}}}'
    assert not report(*written(tmp_path, case))["warnings"]


@pytest.mark.parametrize("flux", FAMILIES)
def test_a_true_imbalance_of_narrow_sources_is_refused(inputs, flux):
    message = refusal(*inputs("floating-imbalance"), "-flux", flux, "-o", "none")
    assert "no steady state exists" in message
    assert float(re.search(r"net inflow is ([^,]+),", message)[1]) == pytest.approx(0.3, rel=0.01)


@pytest.mark.parametrize("k, warned", [
    ("abs(x - 0.503) < 0.001 ? 1e-6 : 1", True),
    ("1 + 1e6 * exp(-((x + y - 0.93) / 1e-4)^2)", True),
    ("x > y ? 1e6 : 1", False), ("x < 0.5 ? 1e6 : 1", False), ("exp(20 * x)", False)])
def test_a_layer_in_k_between_the_samples_draws_a_warning(tmp_path, k, warned):
    case = f'{{mesh: triangles, n: 10, conductivity: "{k}", boundaries: {{xmin: {{value: 0}}}}}}'
    warnings = report(*written(tmp_path, case))["warnings"]
    assert any("thinner than the cells" in text for text in warnings) == warned


WIRE = """SetFactory("OpenCASCADE");
Disk(1) = {0, 0, 0, 1};
Physical Surface("wire") = {1};
Physical Curve("skin") = {1};
Mesh.MeshSizeMin = 1;
"""


def test_coarse_curved_cells_draw_a_warning_only_from_a_scheme_that_flattens_them(tmp_path):
    mesh = gmsh(tmp_path / "wire.msh", WIRE, "-order", 4)
    case = written(tmp_path, "{source: x^2 + y^2 + exp(2 * x), boundaries: {skin: {value: 0}}}")
    assert not report(*case, "-mesh", mesh, "-flux", "hybrid2")["warnings"]
    flat = report(*case, "-mesh", mesh)
    lost = 100 * (1 - flat["volume"] / math.pi)
    assert any(f'volume of region "wire" by {lost:.2g}%' in text for text in flat["warnings"])


def test_quiet_keeps_a_warning(inputs):
    assert "does not resolve" in run(*inputs("narrow-source"), "-quiet", "-o", "none").stderr
