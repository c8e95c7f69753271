"""A run that cannot finish its output leaves an earlier result whole, and says why once."""
import os
import re
import shlex
import shutil
import signal
import subprocess

import h5py
import pytest

from support import DATA, MPIRUN, OPEN_MPI, PROGRAM, refusal, run, sanitized

EARLIER = {"result.h5": b"earlier arrays", "result.xdmf": b"earlier text", "result.vtu": b"earlier"}
PRIVATE_MOUNTS = ["unshare", "--map-root-user", "--mount"]
SOLVE = ["-case", "unitsquare_sin", "-n", 100]


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "out").mkdir()
    for name, content in EARLIER.items():
        (tmp_path / "out" / name).write_bytes(content)
    return tmp_path / "out"


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def command(ranks, *words):
    return [*(MPIRUN + ["-n", str(ranks)] if ranks > 1 else []), *map(str, words)]


def the_message(done):
    assert "Sanitizer" not in done.stderr and "HDF5-DIAG" not in done.stderr, done.stderr
    lines = re.findall(r"^fvpoisson: (?!notice|warning).*", done.stderr, re.MULTILINE)
    assert done.returncode == 1 and len(lines) == 1, done.stderr
    return lines[0]


def on_small_disk(folder, ranks, options, *words):
    """Runs in a copy of the folder on a tmpfs, and returns what is there afterwards too."""
    disk, after = folder.with_name("disk"), folder.with_name("after")
    disk.mkdir()
    mount = "mount -t tmpfs -o size=400k none disk"
    if subprocess.run([*PRIVATE_MOUNTS, "sh", "-c", mount], cwd=folder.parent).returncode:
        pytest.skip("this user cannot mount a tmpfs")
    script = (f"{mount} && cp out/* disk && mount -o remount,{options} disk && cd disk && "
              f"{shlex.join(command(ranks, PROGRAM, *words))}; "
              "status=$?; cp -r . ../after; exit $status")
    done = subprocess.run([*PRIVATE_MOUNTS, "sh", "-c", script], cwd=folder.parent, timeout=300,
                          stdin=subprocess.DEVNULL, capture_output=True, text=True)
    return done, contents(after)


@pytest.mark.parametrize("ranks, name", [(1, "result.h5"), (3, "result.h5"), (3, "result.vtu")])
def test_a_full_disk_leaves_the_earlier_result(folder, ranks, name):
    done, after = on_small_disk(folder, ranks, "rw", *SOLVE, "-o", name)
    assert f"cannot write {name}: No space left on device" in the_message(done)
    assert after == EARLIER


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_read_only_folder_is_found_before_the_mesh_is_read(folder, ranks):
    done, after = on_small_disk(folder, ranks, "ro", "-case", "unitsquare_sin", "-mesh",
                                "missing.msh", "-o", "result.h5")
    assert "cannot write result.h5: Read-only file system" in the_message(done)
    assert after == EARLIER


@pytest.mark.parametrize("ranks, limit, cause", [
    (1, "-f 500", "File too large"), (1, "-d 300000", "out of memory"),
    (3, "-d 300000", "out of memory")])
def test_a_limit_on_file_size_or_memory_leaves_the_earlier_result(folder, ranks, limit, cause):
    if "memory" in cause and sanitized():
        pytest.skip("the sanitizers need more address space than any limit allows")
    if "-f" in limit and not OPEN_MPI:
        pytest.skip("MPICH cannot start under this limit")
    words = command(ranks, "sh", "-c", f'ulimit {limit}; exec "$0" "$@"', PROGRAM, "-case",
                    "unitsquare_sin", "-n", 4000 if "memory" in cause else 100, "-o", "result.h5")
    done = subprocess.run(words, cwd=folder, timeout=300, stdin=subprocess.DEVNULL,
                          capture_output=True, text=True)
    assert cause in the_message(done)
    assert contents(folder) == EARLIER


def writer_of(folder):
    """The process whose temporary file has arrays in it by now, or None."""
    for path in folder.glob(".*.tmp"):
        try:
            if path.stat().st_size > 100_000:
                return int(path.name.split("-")[-2])
        except FileNotFoundError:
            pass
    return None


def signal_while_writing(folder, ranks, number):
    """Returns standard error, or None if the run had put its files in place by then."""
    words = command(ranks, PROGRAM, "mesh", "-mesh", "cartesian", "-dim", 2, "-n", 400,
                    "-o", "result.h5")
    with subprocess.Popen(words, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE, text=True,
                          preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)) as job:
        writer = None
        while not writer and job.poll() is None:
            writer = writer_of(folder)
        if writer and job.poll() is None:
            os.kill(writer, number)
        errors = job.communicate(timeout=300)[1]
    if not h5py.is_hdf5(folder / "result.h5"):
        assert job.returncode != 0
        return errors
    with h5py.File(folder / "result.h5") as file:
        assert file["mesh/cell_volume"][()].sum() == pytest.approx(1)
    for name, content in EARLIER.items():
        (folder / name).write_bytes(content)
    return None


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_a_signal_while_writing_leaves_the_earlier_result(folder, ranks, number):
    attempts = (signal_while_writing(folder, ranks, number) for _ in range(20))
    errors = next(text for text in attempts if text is not None)
    if number == signal.SIGINT:
        assert errors.count("fvpoisson: interrupted") == 1
    else:
        # The next run removes the temporary file, though it fails itself.
        refusal("mesh", "-mesh", "missing.msh", "-o", "result.h5", cwd=folder)
    assert contents(folder) == EARLIER


def test_an_output_that_is_an_input_is_refused_under_any_name(tmp_path):
    mesh = shutil.copy(DATA / "format_1" / "result.h5", tmp_path / "unitsquare_sin.h5")
    (tmp_path / "link.vtu").symlink_to(mesh)
    (tmp_path / "case.xdmf").write_text("mesh: cartesian\n")
    before = contents(tmp_path)

    for words in (["-case", "unitsquare_sin", "-mesh", mesh],
                  ["mesh", "-mesh", mesh, "-o", "link.vtu"],
                  ["-case", "case.xdmf", "-o", "case.h5"]):
        assert "would overwrite the input" in refusal(*words, cwd=tmp_path)
    assert contents(tmp_path) == before


def test_an_unusable_output_name_is_found_before_the_mesh_is_read(tmp_path):
    words = ["mesh", "-mesh", "missing.msh", "-o"]
    assert "must end in .h5" in refusal(*words, "result.vtk", cwd=tmp_path)
    done = run(*words, "nowhere/result.h5", cwd=tmp_path, status=1)
    assert "cannot write nowhere/result.h5: No such file or directory" in the_message(done)


def test_a_new_result_keeps_the_link_and_the_permissions_of_the_earlier_one(folder):
    (folder / "result.h5").chmod(0o640)
    (folder / "link.h5").symlink_to("result.h5")
    run("mesh", "-mesh", "cartesian", "-n", 2, "-o", "link.h5", cwd=folder)

    assert (folder / "link.h5").is_symlink() and h5py.is_hdf5(folder / "result.h5")
    assert (folder / "result.h5").stat().st_mode & 0o777 == 0o640
    assert sorted(contents(folder)) == sorted([*EARLIER, "link.h5", "link.xdmf"])
