"""Steps in time: their accuracy, and the energy that they keep."""
import math

import h5py
import numpy as np
import pytest

from bars import bar, ends, root, solve, words
from support import CASES, order, refusal, report, run

UNIT = {"conductivity": 1, "capacity": 1, "initial": 0}
SQUARE = {**UNIT, "mesh": "perturbed", "n": 6, "probes": {"p": [0.3, 0.5]}}
FLUXES = ["overrelaxed", "hybrid1"]
TOLERANCE = 1e-4


def frames(folder, case, *options):
    """The report, and phi by frame and cell."""
    result = solve(folder, case, *options, "-o", "frames.h5")
    with h5py.File(folder / "frames.h5") as file:
        return result, np.array([file[f"frames/{k}/phi"] for k in range(len(file["frames/time"]))])


def with_steps(case, **keys):
    return {**case, "transient": {**case["transient"], **keys}}


def t3(folder):
    return {"mesh": bar(folder, 100, 0.1), "conductivity": 35, "capacity": 7200 * 440.5,
            "initial": 0, "transient": {"end": 32}, "probes": {"p": [0.08, 0.0005]},
            "boundaries": ends(0, "100 * sin(pi * t / 40)", 0.1)}


def freezing(folder, n=40):
    """Liquid at 0.5 meets a wall at -1. The latent heat is 1."""
    peak = [[-2, 1], [-0.01, 1], [0, 101], [0.01, 1], [2, 1]]
    return {**UNIT, "mesh": bar(folder, n), "tables": {"c": peak}, "capacity": "c(phi)",
            "initial": 0.5, "boundaries": ends(-1), "transient": {"end": 0.05}}


def manufactured(exact, source, **keys):
    return {**UNIT, "exact": exact, "source": source, "initial": exact.replace("t", "0"),
            "boundaries": {"default": {"value": exact}}, **keys}


@pytest.mark.parametrize("flux", FLUXES)
def test_nafems_t3(flux, tmp_path):
    result = solve(tmp_path, t3(tmp_path), "-flux", flux)
    assert result["probes"]["p"] == pytest.approx(36.60, abs=0.05)
    assert abs(result["transient"]["balance"]) < 1e-8


@pytest.mark.parametrize("flux, least", [("overrelaxed", 1.8), ("cubic", 3.5), ("hybrid0", 1.8),
                                         ("hybrid1", 2.7), ("hybrid2", 3.6)])
def test_a_scheme_keeps_its_order_in_space(flux, least, tmp_path):
    """The steps are exact for a solution that is linear in t."""
    case = manufactured("(1 + t) * sin(2 * x + y)", "(6 + 5 * t) * sin(2 * x + y)",
                        mesh="triangles", n=4 if "hybrid" in flux else 8,
                        transient={"end": 0.1, "step": 0.02})
    assert order(*solve(tmp_path, case, "study", "-levels", 2, "-flux", flux)["runs"]) > least


@pytest.mark.parametrize("capacity, source", [
    ("1", "-3 * sin(3 * t) * (1 + x)"),
    ("3 + phi", "-3 * sin(3 * t) * (1 + x) * (3 + cos(3 * t) * (1 + x))")])
def test_the_method_is_of_second_order_in_time(capacity, source, tmp_path):
    """The scheme is exact for a solution that is linear in x."""
    case = manufactured("cos(3 * t) * (1 + x)", source, mesh="cartesian", n=4, capacity=capacity,
                        conductivity=0.05, transient={"end": 1})
    coarse, fine = (solve(tmp_path, with_steps(case, step=1 / n)) for n in (20, 40))
    assert [coarse["transient"]["steps"], fine["transient"]["steps"]] == [20, 40]
    assert 1.8 < math.log2(coarse["error"]["max"] / fine["error"]["max"]) < 2.3


STEERED = {
    "t3": t3, "freezing": lambda folder: freezing(folder, 12),
    "sudden": lambda _: {**SQUARE, "boundaries": ends(1), "transient": {"end": 0.3}},
    "jump": lambda _: {**SQUARE, "boundaries": ends("t > 1", 0), "transient": {"end": 1.2}},
    "radiating": lambda folder: {
        "mesh": bar(folder, 10), "temperature_unit": "K", "conductivity": "5 + phi / 50",
        "capacity": "1e3 + phi", "initial": 1200, "transient": {"end": 30},
        "boundaries": ends({"emissivity": 0.8, "surroundings": 300})},
}


@pytest.mark.parametrize("name", STEERED)
def test_the_error_in_time_follows_the_tolerance_and_energy_is_kept(name, tmp_path):
    case = with_steps(STEERED[name](tmp_path), save=6)
    result, usual = frames(tmp_path, case)
    tight = frames(tmp_path, with_steps(case, tolerance=TOLERANCE / 30))[1]
    assert np.abs(usual - tight).max() < 10 * TOLERANCE * np.ptp(tight)
    assert abs(result["transient"]["balance"]) < 1e-8 and result["transient"]["steps"] < 250


@pytest.mark.parametrize("flux, n", [("overrelaxed", 50), ("hybrid1", 20)])
def test_a_freezing_front_follows_neumann(flux, n, tmp_path):
    """The front is where the latent heat that is gone puts it, which is finer than a cell. The body
    has lost what came through the wall, and the rest of that was sensible heat."""
    speed = root(lambda s: math.exp(-s * s) * (1 / math.erf(s) - 0.5 / math.erfc(s))
                 - s * math.sqrt(math.pi), 0.01, 2)
    result = solve(tmp_path, freezing(tmp_path, n), "-flux", flux)
    history = result["transient"]
    time, flux = np.array(history["time"]), -n * np.array(history["inflows"]["left"])
    lost = time[0] * flux[0] + np.sum(np.diff(time) * (flux[1:] + flux[:-1]) / 2)
    front = lost - (0.5 - result["phi"]["mean"])
    assert front == pytest.approx(2 * speed * math.sqrt(0.05), rel=0.02)
    assert abs(history["balance"]) < 1e-8


@pytest.mark.parametrize("keys", [
    {"tables": {"p": [[0, 0], [500, 0], [500.001, 1], [501, 1], [501.001, 0]]}, "source": "p(t)"},
    {"boundaries": ends({"flux": "t > 437 && t < 438"})},
    {"source": "exp(-(t - 437)^2) / sqrt(pi)"},
    {"source": "2 * x * exp(-(t - 437)^2) / sqrt(pi)", "initial": 300},
    {"points": {"spot": {"at": [0.4, 0.6], "power": "abs(t - 700) < 0.5"}}}])
def test_a_pulse_of_one_second_in_a_thousand_delivers_its_energy(keys, tmp_path):
    case = {**SQUARE, "transient": {"end": 1000}, **keys}
    result = solve(tmp_path, case)
    assert result["phi"]["mean"] - case["initial"] == pytest.approx(1, rel=10 * TOLERANCE)
    assert result["transient"]["steps"] < 200


@pytest.mark.parametrize("steps", [{}, {"step": 0.02}])
@pytest.mark.parametrize("value", [1, "t > 0.04"])
def test_a_sudden_start_does_not_ring(steps, value, tmp_path):
    case = {**UNIT, "mesh": bar(tmp_path, 100), "boundaries": ends(value),
            "transient": {"end": 0.1, "save": 5, **steps}}
    result, phi = frames(tmp_path, case)
    assert -1e-4 < phi.min() and phi.max() < 1 and np.diff(phi, axis=0).min() > -1e-3
    assert min(result["transient"]["inflows"]["left"]) > -1e-9


def test_a_run_from_the_steady_state_stays_until_the_data_change(tmp_path):
    case = {**SQUARE, "n": 12, "initial": "steady", "conductivity": "1 + phi", "source": "t < 1",
            "boundaries": ends(0), "transient": {"end": 20}}
    history = solve(tmp_path, case)["transient"]
    before = [mean for t, mean in zip(history["time"], history["mean"]) if t < 1]
    assert before == pytest.approx([math.pi / 4 - 0.5] * len(before), abs=5e-3)
    assert np.ptp(before) < 1e-5 and abs(history["mean"][-1]) < 1e-4


@pytest.mark.parametrize("flux", FLUXES)
def test_rest_and_decay_to_nothing_are_no_failure(flux, tmp_path):
    case = {**SQUARE, "initial": 300, "boundaries": ends(300), "transient": {"end": 1}}
    assert abs(solve(tmp_path, case, "-flux", flux)["transient"]["balance"]) < 1e-8
    case = {**case, "boundaries": ends(0), "transient": {"end": 1e9, "step": 1e7}}
    assert abs(solve(tmp_path, case, "-flux", flux)["phi"]["max"]) < 1e-6


@pytest.mark.parametrize("flux", FLUXES)
def test_joints_conductors_and_held_regions_keep_the_balance(flux, tmp_path):
    result = solve(tmp_path, {
        **UNIT, "mesh": "cartesian", "n": 8, "transient": {"end": 0.5, "tolerance": 1e-2},
        "regions": {"a": {"where": "x < 0.5", "conductivity": 2},
                    "b": {"where": "x > 0.5 && x < 0.875", "conductivity": 1},
                    "sink": {"where": "x > 0.875", "value": "t"}},
        "interfaces": {"film": {"between": ["a", "b"], "resistance": 0.1, "flux": "3 * t"}},
        "boundaries": {"xmin": {"conductor": "1 + t"}}}, "-flux", flux)
    history = result["transient"]
    assert abs(history["balance"]) < 1e-8
    assert history["inflows"]["xmin"] == pytest.approx(1 + np.array(history["time"]), rel=1e-5)
    assert history["inflows"]["sink"][-1] == result["regions"]["sink"]["inflow"]
    assert history["flows"]["film"][-1] == result["interfaces"]["film"]["flow"]


@pytest.mark.parametrize("flux", FLUXES)
def test_one_rank_and_three_agree(flux, tmp_path):
    case = {**SQUARE, "conductivity": "1 + phi", "capacity": "1 + phi^2",
            "boundaries": ends("min(20 * t, 1)"), "transient": {"end": 0.1, "step": 0.05}}
    if flux == "overrelaxed":
        case["transient"] = {"end": 0.1, "tolerance": 1e-2}
    one, three = (solve(tmp_path, case, "-flux", flux, ranks=n)["transient"] for n in (1, 3))
    assert three["probes"]["p"] == pytest.approx(one["probes"]["p"], abs=1e-6)


def test_a_first_guess_from_earlier_steps_leaves_the_answer_alone(tmp_path):
    """A mesh this large has them. The decay of one mode is known."""
    case = {**UNIT, "mesh": "cartesian", "n": 40, "initial": "sin(pi * x)",
            "exact": "sin(pi * x) * exp(-pi^2 * t)", "boundaries": ends(0, 0),
            "transient": {"end": 0.1}}
    assert solve(tmp_path, case)["error"]["max"] < 10 * TOLERANCE


def test_runaway_exits_3_at_the_time_that_it_happens(tmp_path):
    case = {**SQUARE, "n": 2, "source": "exp(phi)", "transient": {"end": 2}}
    message = run(*words(tmp_path, case), status=3, cwd=tmp_path).stderr
    assert "runaway" in message
    assert float(message.split("t = ")[1].split(",")[0]) == pytest.approx(1, abs=1e-2)


def test_a_thermostat_needs_a_ramp(tmp_path):
    case = {**SQUARE, "mesh": "cartesian", "n": 2, "source": "phi < 1 ? 10 : 0",
            "boundaries": ends(0), "transient": {"end": 1}}
    assert "ramp" in run(*words(tmp_path, case), status=3, cwd=tmp_path, timeout=60).stderr
    result = solve(tmp_path, {**case, "source": "10 * min(max(100 - 100 * phi, 0), 1)"})
    assert 0.99 < result["phi"]["max"] < 1


@pytest.mark.parametrize("case, options, text", [
    ({**SQUARE, "transient": {"end": 1}}, ["-accuracy", "1e-3"], "-accuracy"),
    ({"mesh": "cartesian", "conductivity": 1, "transient": {"end": 1}}, [], "capacity"),
    ({"mesh": "cartesian", "conductivity": 1, "boundaries": ends("t")}, [], "transient"),
    ({**SQUARE, "capacity": -1, "transient": {"end": 1}}, [], "negative"),
    ({**SQUARE, "transient": {"end": 1, "tolerance": 1e-15}}, [], "round-off"),
    ({**SQUARE, "transient": {"end": 1, "step": 1e-12}}, [], "steps")])
def test_a_refusal_gives_its_cause(case, options, text, tmp_path):
    assert text in refusal(*words(tmp_path, case), *options, cwd=tmp_path)
    assert [path.name for path in tmp_path.iterdir()] == ["case.json"]


def test_the_power_cycle_sheds_what_it_takes_in():
    history = report("-case", CASES / "power_cycle.yaml")["transient"]
    time, shed = np.array(history["time"]), -np.array(history["inflows"]["ymin"])
    last = time >= 20
    energy = np.sum(np.diff(time[last]) * (shed[last][1:] + shed[last][:-1]) / 2)
    assert energy == pytest.approx(2 * 40, rel=2e-2)
    assert time[np.argmax(history["probes"]["junction"])] == pytest.approx(22)


def test_a_study_warns_that_its_bands_leave_out_time(tmp_path):
    case = {**SQUARE, "boundaries": {"xmin": {"value": 1}}, "transient": {"end": 0.1, "step": 0.05}}
    done = run("study", *words(tmp_path, case), "-n", 4, "-o", "none", "-quiet")
    assert "warning" in done.stderr and "leave out the error in time" in done.stderr
