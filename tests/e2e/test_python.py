"""The Python package. Each script runs in a process of its own, since it starts MPI."""
import json
import os
import re
import subprocess
import sys
import textwrap

import pytest

from support import BUILD, CASES, DATA, MPIRUN, ROOT, report, sanitized

pytestmark = pytest.mark.skipif(sanitized(), reason="Python cannot load a sanitized library")

PRELUDE = """
import json, pickle, warnings
import numpy as np, pytest
import fvpoisson
from fvpoisson import InputError, Mesh, solve
warnings.simplefilter("error", fvpoisson.ResultWarning)
HELD = {"boundaries": {"default": {"value": "x + 2 * y + 3 * z"}}}

def strip(n, **groups):
    points = [[i, j] for i in range(n + 1) for j in range(2)]
    return Mesh(points, [[2 * i, 2 * i + 2, 2 * i + 3, 2 * i + 1] for i in range(n)],
                boundaries={"left": [[0, 1]], "right": [[2 * n, 2 * n + 1]]}, **groups)
ENDS = {"boundaries": {"left": {"value": 1}, "right": {"value": 0}}}
"""


@pytest.fixture
def python(tmp_path):
    def run(script, ranks=1, prelude=PRELUDE):
        (tmp_path / "script.py").write_text(prelude + textwrap.dedent(script))
        launcher = MPIRUN + ["-n", str(ranks)] if ranks > 1 else []
        done = subprocess.run(launcher + [sys.executable, "-B", "script.py"], cwd=tmp_path,
                              env={**os.environ, "PYTHONPATH": str(BUILD / "python")}, timeout=300,
                              stdin=subprocess.DEVNULL, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr
        return done.stdout
    return run


def test_importing_loads_neither_mpi_nor_matplotlib(python):
    python("""
        import sys, fvpoisson
        assert "libmpi" not in open("/proc/self/maps").read() and "matplotlib" not in sys.modules
        """, prelude="")


def test_results_equal_the_programs_and_no_file_is_left(python, tmp_path):
    case = CASES / "layered_wall.yaml"
    summary = json.loads(python(f"""
        result = solve("{case}", n=15, flux="custom")
        assert result.inflows["xmin"] == pytest.approx(9 / 2.93)
        assert result.volumes @ result.phi / 0.09 == pytest.approx(result.summary["phi"]["mean"])
        assert result.heat_flux == pytest.approx(np.tile([30 / 2.93, 0, 0], (225, 1)), abs=1e-7)
        assert solve("{case}", n=15, pc_type="jacobi")["linear"] == "cg + jacobi"
        assert "behind_wool" in str(result) and result.probes == result["probes"]
        print(json.dumps(result.summary))
        """))
    printed = report("-case", case, "-n", 15, "-flux", "custom")
    for key in ("phi", "probes", "boundaries", "regions", "outer_iterations"):
        assert summary[key] == printed[key]
    assert [path.name for path in tmp_path.iterdir()] == ["script.py"]


def test_meshes_from_arrays_files_and_meshio_carry_a_linear_field(python):
    python(f"""
        import meshio
        cube = [[i % 2, i // 2 % 2, i // 4] for i in range(8)] + [[0.5, 0.5, 2]]
        faces = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]]
        house = Mesh(cube, [faces, [4, 5, 7, 6, 8]], regions={{"roof": [1], "all": [True] * 2}})
        assert house.volumes == pytest.approx([1, 1 / 3])
        path = "{DATA / 'cube_tet_10.msh'}"
        read, converted = Mesh.read(path), Mesh.from_meshio(meshio.read(path, file_format="gmsh"))
        assert converted.centroids == pytest.approx(read.centroids)
        for mesh in (house, strip(3), read, converted):
            result = solve(HELD, mesh)
            assert result.phi == pytest.approx(mesh.centroids @ [1, 2, 3], abs=1e-8)
        regions = solve(HELD, house)["regions"]
        assert [regions[name]["volume"] for name in regions] == pytest.approx([1 / 3, 4 / 3])

        tagged = meshio.Mesh(
            [[0, 0], [1, 0], [1, 1], [0, 1]],
            [("line", [[0, 3], [1, 2]]), ("triangle", [[0, 1, 2], [0, 2, 3]])],
            cell_data={{"gmsh:physical": [[1, 2], [1, 7]]}},
            field_data={{"left": [1, 1], "right": [2, 1], "lower": [1, 2]}})
        result = solve(ENDS, Mesh.from_meshio(tagged))
        assert result.inflows["left"] == pytest.approx(1)
        assert set(result["regions"]) == {{"lower", "7"}}
        """)


def test_arrays_give_each_cell_its_conductivity_and_source(python):
    python("""
        k = np.array([1, 2, 4, 8, 16])
        tensors = k[:, None, None] * np.eye(2)
        for keys in ({"conductivity": k}, {"conductivity": tensors},
                     {"conductivity": np.column_stack([k, 3 * k])},
                     {"conductivity": "2 * half", "fields": {"half": k / 2}}):
            assert solve({**ENDS, **keys}, strip(5)).inflows["left"] == pytest.approx(16 / 31)
        assert solve({**ENDS, "source": list(k)}, strip(5))["source"] == pytest.approx(31)
        with pytest.raises(InputError, match="5"):
            solve({**ENDS, "source": k[:4]}, strip(5))
        case = {**ENDS, "conductivity": "k", "parameters": {"k": 1}}
        assert solve(case, strip(5), parameters={"k": 10}).inflows["left"] == pytest.approx(2)
        """)


def test_sweeps_matrices_and_accuracies_come_with_their_charts(python):
    python("""
        case = {**ENDS, "conductivity": "a * b", "parameters": {"a": 1, "b": 1}}
        sweep = fvpoisson.sweep(case, strip(4), parameters={"a": [1, 2], "b": np.array([4, 8, 12])})
        lines = sweep.plot(quantity="left").axes[0].lines
        assert lines[1].get_xydata() == pytest.approx(np.array([[4, 2], [8, 4], [12, 6]]))
        assert fvpoisson.matrix(ENDS, ["left", "right"], strip(4)).matrix == pytest.approx(
            np.array([[0.25, -0.25], [-0.25, 0.25]]))

        square = {"mesh": "cartesian", "n": 2, "source": 1, "probes": {"centre": [0.5, 0.5]},
                  "boundaries": {"default": {"value": 0}}}
        result = solve(square, accuracy=1e-4, goals=["centre"])
        assert abs(result.probes["centre"] - 0.0736713533) < result.bands["probes"]["centre"] < 1e-5
        assert len(result.phi) == result["cells"] > 4
        assert result.plot(steps=True).axes[0].get_title().startswith("0.07367")
        with pytest.warns(fvpoisson.ResultWarning):
            assert not solve(square, accuracy=1e-9, max_cells=20)["accuracy"]["met"]
        """)


def test_ctrl_c_ends_the_solve_and_not_the_interpreter(python):
    """Left alone, the solve would take hundreds of iterations, and then write its file."""
    python("""
        import os, signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)  # background jobs ignore it
        solve(ENDS, strip(2))
        with pytest.raises(KeyboardInterrupt):
            threading.Timer(0.2, os.kill, [os.getpid(), signal.SIGINT]).start()
            solve("unitsquare_sin", n=400, outer="plain", linear="ilu", max_outer=10 ** 6,
                  petsc={"ksp_max_it": 10}, o="finished.h5")
        assert not os.path.exists("finished.h5")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
        assert solve(ENDS, strip(2)).inflows["left"] == pytest.approx(0.5)
        """)


def test_failures_are_exceptions_and_warnings_are_warnings(python):
    python("""
        for call, message in [
                (lambda: solve("absent.yaml"), "absent.yaml"),
                (lambda: solve("unitsquare_sin", flux="cubix"), "cubix"),
                (lambda: solve("unitsquare_sin", levls=3), "levls"),
                (lambda: solve({"source": np.sin}, strip(2)), "formula"),
                (lambda: solve({"boundaries": {"lft": {"value": 0}}}, strip(2)), "left"),
                (lambda: solve(ENDS, mesh=object()), "from_meshio"),
                (lambda: Mesh([[0, 0], [1, 0], [0, 1]], [[0, 1, 3]]), "3"),
                (lambda: Mesh([[0, 0], [1, 0], [0, 1]], [[0, 1, 2.5]]), "whole numbers"),
                (lambda: strip(2, regions={"a": [0, 2]}), "outside 0 to 1")]:
            with pytest.raises(InputError, match=message):
                call()
        assert issubclass(InputError, ValueError)
        with pytest.raises(fvpoisson.ConvergenceError) as failure:
            solve("unitsquare_sin", n=8, outer="plain", max_outer=1)
        assert failure.value.summary["converged"] is False
        with pytest.warns(fvpoisson.ResultWarning, match="inconsistent") as heard:
            solve("unitsquare_sin", n=8, grad="d0")
        assert heard[0].filename == __file__
        """)


def test_many_solves_do_not_grow_the_process(python):
    python("""
        def pages(n_solves):
            for _ in range(n_solves):
                solve(ENDS, strip(200))
                pytest.raises(InputError, solve, {"source": "1 / 0"}, strip(200))
            return int(open("/proc/self/statm").read().split()[1])
        before = pages(20)
        assert pages(150) - before < 250
        """)


def test_results_are_written_and_drawn(python, tmp_path):
    python("""
        import matplotlib
        font = matplotlib.rcParams["font.family"]
        result = solve("unitsquare_sin", n=4)
        result.write("a.vtu")
        assert result.plot(line=[(0, 0.5), (1, 0.5)])._repr_png_().startswith(b"\\x89PNG")
        assert matplotlib.rcParams["font.family"] == font
        study = fvpoisson.study("unitsquare_sin", n=4, levels=2, flux=["custom", "overrelaxed"])
        assert sorted(run["cells"] for run in study.runs) == [16, 16, 64, 64]
        assert len(study.plot(norm="max").axes) == 1
        assert fvpoisson.inspect(strip(3))["cells"] == 3
        pytest.raises(InputError, study.write, "study.h5")

        cooling = {**ENDS, "capacity": 1, "initial": 0, "transient": {"end": 2, "save": [1, 2]}}
        with pytest.raises(InputError, match="o="):
            solve(cooling, strip(3)).plot(time=1)
        saved = solve(cooling, strip(3), o="cooling.h5")
        assert saved.plot(time=1.2).axes[0].get_title().endswith("t = 1")
        hot = saved.plot(history=True, quantity="left").axes[0].lines[0].get_ydata()
        assert list(hot) == saved["transient"]["inflows"]["left"]

        copy = pickle.loads(pickle.dumps(result))
        assert list(copy.phi) == list(result.phi) and str(copy) == str(result)
        pytest.raises(InputError, copy.write, "b.vtu")
        result.close()
        pytest.raises(InputError, result.write, "b.vtu")
        """)
    assert (tmp_path / "a.vtu").read_text(errors="replace").count("<VTKFile") == 1


@pytest.mark.parametrize("with_mpi4py", [False, True])
def test_ranks_share_a_solve_and_each_gets_whole_arrays(python, with_mpi4py):
    output = python(f"""
        if {with_mpi4py}:
            from mpi4py import MPI
            assert solve(ENDS, strip(4, comm=MPI.COMM_SELF))["ranks"] == 1
        result = solve(ENDS, strip(40))
        assert result["ranks"] == 2 and result.phi == pytest.approx(1 - result.centroids[:, 0] / 40)
        print(fvpoisson.rank())
        """, ranks=2)
    assert sorted(re.findall(r"\d", output)) == ["0", "1"]


def test_the_example_fits_the_film_coefficient_of_nafems_t4(python):
    output = python((ROOT / "examples" / "fit_film_coefficient.py").read_text(), prelude="")
    assert float(output.split()[2]) == pytest.approx(750, rel=2e-3)


def test_the_example_heats_a_link_as_kohlrausch_predicts(python):
    output = python((ROOT / "examples" / "joule_heating.py").read_text(), prelude="")
    current, heat, hottest = (float(line.split()[1]) for line in output.splitlines())
    assert heat == pytest.approx(0.05 * current, rel=2e-3)
    assert hottest == pytest.approx(20 + 5.8e7 * 0.05 ** 2 / (8 * 395), abs=0.15)


@pytest.mark.parametrize("page", [page for page in [ROOT / "README.md", *ROOT.glob("docs/*.md")]
                                  if "```python" in page.read_text()], ids=lambda page: page.name)
def test_the_manuals_python_runs(python, tmp_path, page):
    (tmp_path / "cases").symlink_to(CASES)
    assert python("".join(re.findall(r"^```python\n(.*?)^```", page.read_text(), re.M | re.S)),
                  prelude="")


def test_pip_installs_a_working_package_offline(tmp_path):
    """It packs the library that is built already; .ci/run package builds one from a git URL."""
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", "--no-index", "--no-deps",
                    "--no-build-isolation", "--config-settings", f"build-dir={BUILD}",
                    "--target", tmp_path, ROOT], check=True, capture_output=True)
    script = "import fvpoisson as f; print(f.__file__, f.solve('unitsquare_sin', n=2).phi.shape)"
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True,
                          text=True)
    assert done.stdout == f"{tmp_path}/fvpoisson/__init__.py (4,)\n", done.stderr
    assert (tmp_path / "bin" / "fvplot").exists()
