"""-set, sweep and matrix, against resistances in series and in a star."""
import csv
import json
import math

import h5py
import numpy as np
import pytest

from support import refusal, report, run

WALL = """
parameters: {h: 10, power: 1, k: 2, length: 1, double: 2 * power, idle: 0}
mesh: cartesian
n: 4
scale: length
conductivity: k
boundaries:
  xmin: {flux: double}
  xmax: {h: h, ambient: 0}
probes: {"hot, side": [0, length / 2]}
"""

THREE = """
mesh: {mesh}
n: 12
conductivity: 1 + x
source: {source}
regions:
  core: {{where: abs(x - 0.5) < 0.17 && abs(y - 0.5) < 0.17, {core}}}
boundaries:
  xmin: {{value: 7}}
  xmax: {{h: 5, ambient: 3, flux: 2}}
  ymin: {{flux: 4}}
"""


@pytest.fixture
def wall(tmp_path):
    (tmp_path / "wall.yaml").write_text(WALL)
    return tmp_path / "wall.yaml"


def three(tmp_path, core="value: 2", source=3, mesh="perturbed"):
    (tmp_path / "three.yaml").write_text(THREE.format(core=core, source=source, mesh=mesh))
    return tmp_path / "three.yaml"


def hot_side(h=10, power=1, k=2, length=1):
    return 2 * power * (1 / h + length / k)


def test_set_overrides_a_parameter_and_those_that_follow_it(wall):
    result = report("-case", wall, "-set", "power=9", "-set", "h=max(1, 4)", "--set=power=3")
    assert result["parameters"]["double"] == 6
    assert result["probes"]["hot, side"] == pytest.approx(hot_side(h=4, power=3))


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_sweep_varies_the_last_fastest_and_sets_up_only_for_h(ranks, wall):
    runs = report("sweep", "-case", wall, "-set", "h=10,20", "-set", "power=1,2,5",
                  ranks=ranks)["runs"]
    assert [run["probes"]["hot, side"] for run in runs] == pytest.approx(
        [hot_side(h, power) for h in (10, 20) for power in (1, 2, 5)])
    assert [run["setups"] for run in runs] == [1, 1, 1, 2, 2, 2]
    assert [run["time"]["mesh"] > 0 for run in runs] == [True] + [False] * 5


def test_a_sweep_follows_a_parameter_into_the_mesh_and_into_another(wall):
    runs = report("sweep", "-case", wall, "-set", "length=1,3", "-set", "k=power", "-set",
                  "power=1,4", "-bands")["runs"]
    assert [run["probes"]["hot, side"] for run in runs] == pytest.approx(
        [hot_side(10, power, power, length) for length in (1, 3) for power in (1, 4)])
    assert all(run["bands"]["probes"]["hot, side"] < 1e-6 for run in runs)


EVERYTHING = """
parameters: {r: 1, jump: 1, film: 1, sink: 1, power: 1, well: 1, at: 1, edge: 1, row: 1,
             charge: 1, held: 1, probe: 1}
mesh: cartesian
n: 8
tables: {k: [[0, 1], [1, row]]}
conductivity: k(y)
regions:
  a: {where: x < 0.25 * edge && y < 0.75, power: power}
  b: {where: x > 0.25 * edge && y < 0.75, source: 1 - sink * phi}
  c: {where: y > 0.875, value: held}
interfaces:
  paste: {between: [a, b], resistance: r, flux: film}
  across: {periodic: [left, right], jump: jump}
boundaries:
  left: {where: x == 0 && y < 0.5}
  right: {where: x == 1 && y < 0.5}
  ymin: {conductor: charge}
points: {well: {at: [0.3 * at, 0.3], power: well}}
probes: {p: [0.4 * probe, 0.6]}
"""


@pytest.mark.parametrize("flux", ["overrelaxed", "hybrid"])
def test_a_sweep_of_any_datum_agrees_with_a_run_of_its_own(flux, tmp_path):
    case = tmp_path / "all.yaml"
    case.write_text(EVERYTHING)
    names = list(report("-case", case)["parameters"])
    for name in names[flux == "hybrid"::2]:
        words = "-case", case, "-flux", flux, "-set"
        first, second = (run["probes"]["p"]
                         for run in report("sweep", *words, f"{name}=1,2")["runs"])
        alone = report(*words, f"{name}=2")["probes"]["p"]
        assert second == pytest.approx(alone, abs=1e-8) and abs(first - alone) > 1e-4, name


@pytest.mark.parametrize("flux, ranks", [("overrelaxed", 3), ("hybrid", 1)])
def test_a_sweep_starts_from_its_trend_and_can_pass_through_nothing(flux, ranks, wall):
    powers = [3, 2, 1, 0, -1, 40]
    runs = report("sweep", "-case", wall, "-mesh", "perturbed", "-n", 12, "-flux", flux, "-set",
                  "power=" + ",".join(map(str, powers)), ranks=ranks)["runs"]
    assert [run["probes"]["hot, side"] for run in runs] == pytest.approx(
        [hot_side(power=power) for power in powers], rel=1e-9, abs=0)
    assert runs[2]["outer_iterations"] <= runs[0]["outer_iterations"] / 2


def test_a_sweep_goes_on_past_a_failure_and_writes_every_format(wall, tmp_path):
    done = run("sweep", "-case", wall, "-set", "k=1,-1,4", "-csv", "runs.csv", status=3,
               cwd=tmp_path)
    assert "FAILED" in done.stdout and "with k = -1" in done.stderr
    expected = pytest.approx([hot_side(k=1), math.nan, hot_side(k=4)], nan_ok=True)
    with open(tmp_path / "runs.csv") as file:
        assert [float(row["probes.hot, side"] or "nan") for row in csv.DictReader(file)] == expected
    with h5py.File(tmp_path / "wall.h5") as file:
        probe, = (group for group in file["quantities"].values()
                  if group.attrs["name"] == "hot, side")
        assert list(probe["value"]) == expected and list(file["parameters/k"]) == [1, -1, 4]
        assert json.loads(file["summary"][()])["swept"] == ["k"]


@pytest.mark.parametrize("words, text", [
    (["-set", "h=1,5"], "sweep"),
    (["-set", "h"], "NAME=VALUE"),
    (["-set", "powr=1"], "power"),
    (["sweep"], "-set is missing"),
    (["sweep", "-set", "h=1,,2"], "empty item"),
    (["sweep", "-set", "h=1,2x"], "2x"),
    (["sweep", "-set", "k=-1,-2"], "conductivity"),
    (["matrix"], "-terminals is missing"),
    (["matrix", "-terminals", "xmax,xmin"], '"xmin" no value'),
    (["matrix", "-terminals", "xmax,xmax"], "twice"),
])
def test_a_mistake_is_refused_and_leaves_no_file(words, text, wall, tmp_path):
    assert text in refusal(*words, "-case", wall, cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["wall.yaml"]


def test_the_matrix_of_a_wall_is_its_conductance_whatever_the_data(tmp_path):
    result = report("matrix", "-case", "unitsquare_sin", "-n", 4, "-terminals", "xmin,xmax",
                    "-mesh", "cartesian")
    assert result["terminals"] == ["xmin", "xmax"] and result["setups"] == 1
    (tmp_path / "wall.yaml").write_text(WALL.replace("{flux: double}", "{value: 5}")
                                        + "source: 4\n")
    run("matrix", "-case", "wall.yaml", "-terminals", "xmin,xmax", "-csv", "g.csv", cwd=tmp_path)
    expected = np.array([[1, -1], [-1, 1]]) / (1 / 10 + 1 / 2)
    with h5py.File(tmp_path / "wall.h5") as file:
        assert file["matrix"][()] == pytest.approx(expected)
    header, *rows = csv.reader((tmp_path / "g.csv").read_text().splitlines())
    assert header == ["terminals", "xmin", "xmax"]
    assert np.array(rows)[:, 1:].astype(float) == pytest.approx(expected)


@pytest.mark.parametrize("core, ranks", [("value: 2", 1), ("conductor: 1", 3)])
def test_three_conductors_give_a_symmetric_matrix_whose_rows_sum_to_zero(core, ranks, tmp_path):
    matrix = np.array(report("matrix", "-case", three(tmp_path, core), "-flux", "hybrid",
                             "-terminals", "xmin,core,xmax", ranks=ranks)["matrix"])
    assert (np.diag(matrix) > 1).all()
    assert abs(matrix - matrix.T).max() < 1e-8 and abs(matrix.sum(axis=1)).max() < 1e-8


def test_a_scheme_that_leaves_the_matrix_unsymmetric_says_so(tmp_path):
    words = "matrix", "-terminals", "xmin,core,xmax", "-o", "none", "-case"
    assert "-flux hybrid" in run(*words, three(tmp_path)).stderr
    assert "unsymmetric" not in run(*words, three(tmp_path, mesh="cartesian")).stderr


def test_a_sink_stays_in_the_matrix_and_its_source_does_not(tmp_path):
    (tmp_path / "fin.yaml").write_text("mesh: cartesian\nn: 8\nconductivity: 1\n"
                                       "source: 4 * (37 - phi)\n"
                                       "boundaries: {xmin: {value: 0}, xmax: {value: 0}}\n")
    result = report("matrix", "-case", tmp_path / "fin.yaml", "-terminals", "xmin,xmax", "-bands")
    own, across = 2 / math.tanh(2), -2 / math.sinh(2)
    error = abs(np.array(result["matrix"]) - [[own, across], [across, own]])
    assert error.max() < 1e-3 and (error <= result["bands"]["matrix"]).all()


def test_a_nonlinear_case_has_no_matrix(tmp_path):
    assert "nonlinear" in refusal("matrix", "-case", three(tmp_path, source="phi^2"),
                                  "-terminals", "xmin,core", cwd=tmp_path)
