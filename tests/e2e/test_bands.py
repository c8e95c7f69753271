"""-bands: the truth lies in the band, and the band is not far wider than the error."""
import json
import math
import statistics
import sys

import h5py
import numpy as np
import pytest

from support import CASES, ROOT, gmsh, refusal, report

sys.path.insert(0, str(ROOT / "tools"))
from benchmark import bands, bands_physics as physics, manufactured  # noqa: E402

SLAB = {"boundaries": {"xmin": {"value": 1}, "xmax": {"value": 0}}}
PIPE_FLOW = 2 * math.pi * 0.04 * 130 / math.acosh((0.15**2 + 0.05**2 - 0.06**2) / (2 * 0.15 * 0.05))


@pytest.fixture
def solve(tmp_path):
    def solve_case(case, *options, call=report, **more):
        path = tmp_path / "case.yaml"
        path.write_text(json.dumps(case))
        return call("-case", path, "-bands", *options, **more)
    return solve_case


def ratio(result, path, truth):
    """The band over the true error."""
    return next(bands.ratios(result, {path: (truth, 0)}))


def dual(name):
    case, truths = physics.PROBLEMS[name]
    return case, truths["boundaries.hot.inflow"]


@pytest.mark.parametrize("name", physics.PROBLEMS)
def test_every_step_holds_the_truth_with_each_kind_of_physics(solve, name):
    case, truths = physics.PROBLEMS[name]
    result = solve(case, "-mesh", "cartesian", "-n", 4, *bands.goals(truths),
                   "-accuracy", 0.1 if name == "checkerboard" else 1e-3)
    assert min(bands.step_ratios(result, {path: (truths[path], 0) for path in truths})) > 1
    assert not result["warnings"]


def test_band_grows_with_the_sensitivity_near_runaway(solve):
    """So near the fold, an adjoint that left the source's slope out would be ten times too small.
    """
    case, truths = physics.PROBLEMS["near runaway"]
    result = solve(case, "-mesh", "cartesian", "-n", 16, "-flux", "hybrid0")
    assert 1 < ratio(result, "probes.peak", truths["probes.peak"]) < 10


def test_manufactured_truths_lie_in_their_bands(solve):
    ratios = []
    for seed in range(1000, 1040):
        trial = manufactured.draw(seed)
        result = solve(trial.case, *trial.options)
        ratios += [ratio(result, path, truth) for path, truth in trial.truths.items()]
    assert len(ratios) > 200
    assert statistics.mean(each >= 1 for each in ratios) >= 0.99


@pytest.mark.parametrize("name", ["two cracks", "checkerboard"])
@pytest.mark.parametrize("mesh, dim, n", [("cartesian", 3, 2), ("triangles", 2, 8)])
@pytest.mark.parametrize("degree", [0, 1, 2])
def test_band_is_sharp_on_singular_problems(solve, name, mesh, dim, n, degree):
    case, flow = dual(name)
    result = solve(case, "-mesh", mesh, "-dim", dim, "-n", n, "-flux", f"hybrid{degree}")
    assert 1.1 < ratio(result, "boundaries.hot.inflow", flow) < 7


@pytest.mark.parametrize("order", [1, 2])
def test_geometry_is_in_the_band_or_in_a_warning(tmp_path, order):
    mesh = gmsh(tmp_path / "pipe.msh", (CASES / "pipe.geo").read_text(), "-order", order)
    result = report("-case", CASES / "pipe.yaml", "-mesh", mesh, "-bands", "-flux", "hybrid2")
    assert any("flat facets" in text for text in result["warnings"]) == (order == 1)
    assert order == 1 or 1 < ratio(result, "boundaries.pipe.inflow", PIPE_FLOW) < 10


@pytest.mark.parametrize("cut, warns", [
    ("Disk(2) = {0.5, 0.5, 0, 0.03};", True),
    ("Rectangle(2) = {-0.5, -0.9, 0, 1, 1}; Rotate{{0, 0, 1}, {0, 0, 0}, -Pi / 4}{Surface{2};}",
     False)], ids=["hole of seven sides", "chamfer"])
def test_facets_are_told_from_true_corners(solve, tmp_path, cut, warns):
    mesh = gmsh(tmp_path / "plate.msh", f"""SetFactory("OpenCASCADE");
        Rectangle(1) = {{0, 0, 0, 1, 1}}; {cut}
        BooleanDifference{{Surface{{1}}; Delete;}}{{Surface{{2}}; Delete;}}""")
    case = {"boundaries": {"top": {"where": "y > 0.999", "value": 1}, "default": {"value": 0}},
            "probes": {"p": [0.5, 0.3]}}
    assert ("flat facets" in str(solve(case, "-mesh", mesh, "-goals", "p")["warnings"])) == warns


def test_exact_answer_has_a_band_of_round_off(solve):
    result = solve(SLAB, "-mesh", "perturbed", "-n", 4)
    assert 0 < result["bands"]["boundaries"]["xmin"]["inflow"] < 1e-10
    assert not result["warnings"]


def test_band_covers_what_the_solver_left(solve):
    case = {"source": 2, "boundaries": {"xmin": {"value": 0}, "xmax": {"value": 0}},
            "probes": {"middle": [0.5, 0.3]}}
    result = solve(case, "-mesh", "triangles", "-n", 16, "-linear", "amg", "-tol", 1e-2)
    assert abs(result["probes"]["middle"] - 0.25) > 1e-9
    assert ratio(result, "probes.middle", 0.25) > 1


def test_band_covers_a_source_that_no_node_sees(solve):
    """All that a Gaussian at x = 0.3 gives leaves by the two ends, as 7 to 3."""
    case = {"source": "exp(-((x - 0.3)^2 + (y - 0.41)^2) / 0.004^2) / (pi * 0.004^2)",
            "boundaries": {"xmin": {"value": 0}, "xmax": {"value": 0}}}
    result = solve(case, "-mesh", "cartesian", "-n", 4)
    assert ratio(result, "boundaries.xmin.inflow", -0.7) > 1


@pytest.mark.parametrize("change, flow", [
    ({"conductivity": "x < 0.37 ? 1000 : 1"}, 1 / (0.00037 + 0.63)),
    ({"regions": {"metal": {"where": "x < 0.37", "conductivity": 1000}}}, 1 / (0.00037 + 0.63)),
    ({"regions": {"heater": {"where": "x < 0.37", "source": 1}}}, 1 - 0.37 + 0.37**2 / 2)])
def test_band_covers_an_edge_that_runs_through_cells(solve, change, flow):
    result = solve({**SLAB, **change}, "-mesh", "cartesian", "-n", 4)
    assert 1 < ratio(result, "boundaries.xmin.inflow", flow) < 10


def patch(edge, kind):
    """A condition on y = 0 up to x = edge; a goal; and its true value."""
    where = f"y == 0 && x < {edge}"
    if kind == "flux":
        sides = {"patch": {"where": where, "flux": 1}, "xmin": {"value": 0}, "xmax": {"value": 0}}
        return {"boundaries": sides}, "boundaries.xmax.inflow", -edge**2 / 2
    if kind == "film":
        sides = {"patch": {"where": where, "h": 2, "ambient": 0}, "ymax": {"value": 1}}
        return {"conductivity": 1e9, "boundaries": sides}, "boundaries.patch.inflow", -2 * edge
    root = f"sqrt(hypot(x - {edge}, y)) * cos(atan2(y, x - {edge}) / 2)"
    sides = {"patch": {"where": where, "value": 0}, "default": {"value": root},
             "rest": {"where": f"y == 0 && x >= {edge}", "flux": 0}}
    return ({"boundaries": sides, "probes": {"p": [0.6, 0.2]}}, "probes.p",
            (complex(0.6 - edge, 0.2) ** 0.5).real)


@pytest.mark.parametrize("kind, edge, ranks", [
    ("value", 0.41, 1), ("value", 0.52, 3), ("flux", 0.48, 1), ("flux", 0.55, 1),
    ("film", 0.6757, 1)])
def test_every_step_covers_an_edge_that_runs_through_a_face(solve, kind, edge, ranks):
    case, path, truth = patch(edge, kind)
    result = solve(case, "-mesh", "cartesian", "-n", 4, "-accuracy", 1e-5,
                   "-goals", path.split(".")[1], ranks=ranks)
    for step in result["accuracy"]["steps"]:
        assert abs(step[path]["value"] - truth) <= step[path]["band"]


def test_slack_in_a_where_does_not_reach_round_a_corner(solve):
    case = {"boundaries": {"left": {"where": "x < 0.001", "value": 1}, "xmax": {"value": 0}}}
    result = solve(case, "-mesh", "cartesian", "-n", 4)
    assert result["bands"]["boundaries"]["left"]["inflow"] < 1e-9


@pytest.mark.parametrize("flux, dim, h", [
    ("hybrid1", 2, 1e3), ("hybrid2", 2, 1e5), ("hybrid1", 3, 1e4)])
def test_band_covers_a_strong_film_beside_a_fixed_value(solve, flux, dim, h):
    """The truth is the Fourier series in x, whose terms tend to 1 / n^2."""
    case = {"dim": dim, "boundaries": {"xmin": {"value": 0}, "xmax": {"value": 0},
                                       "ymax": {"h": h, "ambient": 1}}}
    waves = np.pi * np.arange(1, 2e6, 2)
    flow = np.sum(8 / waves**2 / (1 / h + 1 / (waves * np.tanh(waves)))) + 4 * h / np.pi / waves[-1]
    result = solve(case, "-mesh", "cartesian", "-n", 4, "-flux", flux, "-goals", "ymax")
    assert 1 < ratio(result, "boundaries.ymax.inflow", flow) < 6


def test_an_infinite_flow_has_an_infinite_band_and_a_warning(solve):
    case = {"boundaries": {"ymax": {"value": 1}, "default": {"value": 0}}}
    result = solve(case, "-mesh", "cartesian", "-n", 8)
    assert result["bands"]["boundaries"]["ymax"]["inflow"] is None
    assert ["is infinite" in warning for warning in result["warnings"]] == [True]
    far = -sum(8 / (n * math.pi * math.sinh(n * math.pi)) for n in range(1, 20, 2))
    assert ratio(result, "boundaries.ymin.inflow", far) > 1


def test_flows_that_a_conductor_prescribes_get_bands_of_round_off(solve):
    """All that enters the right half must leave it through the resistance."""
    case = {"regions": {"a": {"where": "x < 0.5"}, "b": {"where": "x > 0.5"}},
            "interfaces": {"paste": {"between": ["a", "b"], "resistance": 3}},
            "boundaries": {"xmin": {"value": 0}, "xmax": {"conductor": 0}, "ymin": {"flux": 1}}}
    result = solve(case, "-mesh", "cartesian", "-n", 4, "-goals", "paste,xmax")
    assert result["interfaces"]["paste"]["flow"] == pytest.approx(-0.5)
    assert result["bands"]["interfaces"]["paste"]["flow"] < 1e-8
    assert result["bands"]["boundaries"]["xmax"]["inflow"] < 1e-8


def test_band_covers_the_flow_through_a_part_of_a_conductor(solve):
    """phi = sin(pi x) sin(pi y) has an inflow of -2 on each side."""
    case = {"source": "2 * pi^2 * sin(pi * x) * sin(pi * y)",
            "boundaries": {"default": {"conductor": -8}}}
    result = solve(case, "-mesh", "perturbed", "-n", 4, "-goals", "xmax")
    assert ratio(result, "boundaries.xmax.inflow", -2) > 1


def test_a_uniform_phi_meets_any_accuracy_at_once(solve):
    case = {"source": "100 * (300 - phi)", "conductivity": "x < 0.5 ? 1e5 : 1",
            "boundaries": {"xmin": {"h": 2, "ambient": 300}}, "probes": {"p": [0.2, 0.3]}}
    result = solve(case, "-mesh", "cartesian", "-n", 8, "-accuracy", 1e-3)
    assert len(result["accuracy"]["steps"]) == 1
    assert result["probes"]["p"] == pytest.approx(300, abs=result["bands"]["probes"]["p"])


def test_cell_centred_scheme_gets_a_band(solve):
    case, flow = dual("two cracks")
    result = solve(case, "-mesh", "cartesian", "-n", 8, "-flux", "overrelaxed")
    assert result["flux"] == "overrelaxed"
    assert 1 < ratio(result, "boundaries.hot.inflow", flow) < 6


def test_default_goals_are_probes_and_free_flows_or_else_the_mean(solve):
    mesh = ["-mesh", "cartesian", "-n", 2]
    found = solve({**SLAB, "probes": {"p": [0.2, 0.2]}}, *mesh)["bands"]
    assert set(found) == {"probes", "boundaries"} and set(found["boundaries"]) == {"xmin", "xmax"}
    floating = {"source": "cos(pi * x)", "boundaries": {"default": "insulated"}}
    assert set(solve(floating, *mesh)["bands"]) == {"phi"}


def test_unknown_goal_is_refused_with_the_names_that_exist(solve):
    message = solve(SLAB, "-mesh", "cartesian", "-goals", "xmid", "-o", "none", call=refusal)
    assert '"xmid"' in message and "xmin, xmax" in message


def test_ranks_agree_and_the_output_shows_where_the_error_is(solve, tmp_path):
    case, output = dual("checkerboard")[0], tmp_path / "result.h5"
    options = ["-mesh", "cartesian", "-n", 8]
    one, three = solve(case, *options), solve(case, *options, "-o", output, ranks=3)
    assert three["bands"]["boundaries"]["hot"] == pytest.approx(one["bands"]["boundaries"]["hot"])
    with h5py.File(output) as file:
        worst = file["mesh/cell_centroid"][file["solution/error_share"][()].argmax()]
    assert abs(worst[:2] - 0.5) == pytest.approx([1 / 16, 1 / 16])
