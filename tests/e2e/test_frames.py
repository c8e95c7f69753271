"""The files of a transient run, and going on from them."""
import csv
import os
import shutil
import signal
import subprocess
import time
import xml.etree.ElementTree as Tree

import h5py
import numpy as np
import pytest

from bars import ends, solve, words
from support import DATA, PROGRAM, refusal, run

CASE = {"mesh": "perturbed", "n": 6, "conductivity": 1, "capacity": 1, "initial": 0,
        "boundaries": ends("1 + sin(5 * t)"), "probes": {"=a,b": [0.3, 0.5]},
        "transient": {"end": 1, "save": [0, 0.25, 0.5]}}


def played_times(path):
    return [float(item.get("Value")) for item in Tree.parse(path).iter("Time")]


def names(folder):
    return sorted(set(os.listdir(folder)) - {"case.json"})


def test_a_run_writes_its_frames_and_the_same_history_everywhere(tmp_path):
    history = solve(tmp_path, CASE, "-o", "x.h5", "-csv", "y.csv", ranks=2)["transient"]
    assert names(tmp_path) == ["x.h5", "x.history.csv", "x.xdmf", "y.csv"]
    assert played_times(tmp_path / "x.xdmf") == [0, 0.25, 0.5, 1]
    assert {0.25, 0.5, 1} < set(history["time"]) and len(history["time"]) == history["steps"]
    with h5py.File(tmp_path / "x.h5") as file:
        assert list(file["transient/time"]) == history["time"]
        assert not np.any(file["frames/0/phi"])
        assert np.array_equal(file["frames/3/phi"], file["solution/phi"])
    text = (tmp_path / "x.history.csv").read_text()
    rows = list(csv.DictReader(text.splitlines()))
    assert [float(row["probes.=a,b"]) for row in rows] == history["probes"]["=a,b"]
    assert [float(row["inflows.left"]) for row in rows] == history["inflows"]["left"]
    assert (tmp_path / "y.csv").read_text() == text


def test_csv_replaces_no_mesh(tmp_path):
    other = shutil.copy(DATA / "square_tri_16.msh", tmp_path / "other.msh")
    assert "other.msh" in refusal(*words(tmp_path, CASE), "-csv", "other.msh", cwd=tmp_path)
    assert other.read_bytes() == (DATA / "square_tri_16.msh").read_bytes()


def test_the_summary_shows_steps_balance_and_nonlinear_iterations(tmp_path):
    case = {**CASE, "conductivity": "1 + phi", "transient": {"end": 1, "step": 0.25}}
    text = run(*words(tmp_path, case), "-o", "x.vtu", cwd=tmp_path).stdout
    assert "4 steps to t = 1, energy balance" in text and "\nnonlinear " in text
    assert names(tmp_path) == ["x.history.csv", "x.vtu"]


@pytest.mark.parametrize("first, second, ranks", [
    ("overrelaxed", "overrelaxed", 3), ("hybrid1", "hybrid1", 1), ("hybrid0", "overrelaxed", 1)])
def test_stopping_and_going_on_gives_the_same_end(first, second, ranks, tmp_path):
    whole = solve(tmp_path, CASE, "-flux", second)
    solve(tmp_path, {**CASE, "transient": {"end": 0.4}}, "-flux", first, "-o", "half.h5")
    rest = solve(tmp_path, {**CASE, "initial": "half.h5"}, "-flux", second, ranks=ranks)
    assert rest["transient"]["time"][0] > 0.4 and abs(rest["transient"]["balance"]) < 1e-8
    assert rest["probes"] == pytest.approx(whole["probes"], abs=2e-4 if first == second else 2e-2)


def test_an_earlier_result_must_fit_and_is_not_overwritten(tmp_path):
    solve(tmp_path, {**CASE, "transient": {"end": 0.5}}, "-o", "half.h5")
    again = {**CASE, "initial": "half.h5"}
    for case, options, text in [({**again, "n": 7}, [], "36 cells"),
                                ({**again, "seed": 5}, [], "other cells"),
                                ({**again, "transient": {"end": 0.5}}, [], "later end"),
                                (again, ["-o", "half.h5"], "half.h5")]:
        assert text in refusal(*words(tmp_path, case), *options, cwd=tmp_path)
    assert names(tmp_path) == ["half.h5", "half.history.csv", "half.xdmf"]


@pytest.mark.parametrize("source, status", [("sqrt(0.6 - t)", 2), ("exp(phi) * 50 * (t > 0.6)", 3)])
def test_a_failed_run_keeps_its_frames_apart_from_the_earlier_result(source, status, tmp_path):
    solve(tmp_path, CASE, "-o", "x.h5")
    earlier = (tmp_path / "x.h5").read_bytes()
    case = {**CASE, "source": source, "transient": {**CASE["transient"], "tolerance": 1e-2}}
    done = run(*words(tmp_path, case), "-o", "x.h5", status=status, cwd=tmp_path)
    assert "x.unfinished.h5" in done.stderr and (tmp_path / "x.h5").read_bytes() == earlier
    assert played_times(tmp_path / "x.unfinished.xdmf") == [0, 0.25, 0.5]


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_stopped_goes_on_from_its_last_frame(number, tmp_path):
    endless = {**CASE, "transient": {"end": 1e4, "save": [0.25, 0.5]}}
    history = tmp_path / "x.unfinished.history.csv"
    with subprocess.Popen([PROGRAM, *words(tmp_path, endless), "-o", "x.h5"], cwd=tmp_path,
                          stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not (history.exists()
                                              and history.read_text().count("\n") > 300):
            time.sleep(0.01)
        process.send_signal(number)
        assert ("x.unfinished.h5" in process.stderr.read()) == (number == signal.SIGTERM)
    assert played_times(tmp_path / "x.unfinished.xdmf") == [0.25, 0.5]
    with h5py.File(tmp_path / "x.unfinished.h5") as file:
        assert file.attrs["content"] in ("unfinished", b"unfinished")
    rest = solve(tmp_path, {**CASE, "initial": "x.unfinished.h5"}, "-o", "x.h5")
    assert rest["probes"] == pytest.approx(solve(tmp_path, CASE)["probes"], abs=2e-4)
