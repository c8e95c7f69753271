"""tools/install-packages and tools/run, with stand-ins for Debian's tools."""
import shutil
import subprocess

import pytest

from support import ROOT

STAND_INS = {"dpkg-query": 'echo "installed cmake"; echo "config-files gmsh"; exit 1',
             "apt-get": 'echo "apt-get $*"', "sudo": '"$@"'}


def install(folder, *names, stand_ins, **variables):
    for name in ("bash", "env", "sort", "tr"):
        (folder / name).symlink_to(shutil.which(name))
    for name, script in stand_ins.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    return subprocess.run([ROOT / "tools" / "install-packages", *names],
                          env={"PATH": str(folder), **variables}, capture_output=True, text=True)


def test_nothing_is_run_or_said_when_nothing_is_missing(tmp_path):
    done = install(tmp_path, "cmake", stand_ins=STAND_INS)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


def test_only_missing_packages_are_installed_and_standard_output_stays_empty(tmp_path):
    done = install(tmp_path, "cmake", "gmsh", stand_ins=STAND_INS)
    assert (done.returncode, done.stdout) == (0, "")
    assert done.stderr.endswith(" install --no-install-recommends gmsh\n")


def test_a_failed_installation_says_what_to_run(tmp_path):
    done = install(tmp_path, "gmsh", stand_ins={**STAND_INS, "apt-get": "exit 100"})
    assert done.returncode == 1 and "run: apt-get install gmsh" in done.stderr


def test_a_system_without_apt_is_told_what_to_install(tmp_path):
    done = install(tmp_path, "run", stand_ins={})
    assert done.returncode == 0 and "no apt" in done.stderr and "libpetsc" in done.stderr


@pytest.mark.parametrize("has_petsc", [True, False])
def test_a_conda_environment_with_petsc_stands_in_for_apt(tmp_path, has_petsc):
    (tmp_path / "lib" / "pkgconfig").mkdir(parents=True)
    (tmp_path / "lib" / "pkgconfig" / ("PETSc.pc" if has_petsc else "zlib.pc")).touch()
    done = install(tmp_path, "test", stand_ins=STAND_INS, CONDA_PREFIX=str(tmp_path))
    assert done.returncode == 0 and ("apt-get" in done.stderr) != has_petsc


@pytest.mark.parametrize("arguments, needed", [
    (["-mesh", "part.STEP"], True), (["study", "-mesh", "a.geo,b.msh"], True),
    (["-case", "part.yaml"], True), (["-case", "unitsquare_sin", "-mesh", "a.geo.msh"], False)])
def test_gmsh_is_installed_when_a_run_first_needs_it(tmp_path, arguments, needed):
    for name, script in {"tools/build": "", "tools/install-packages": 'echo "install $*"',
                         "build/fvpoisson": "echo ran"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    for name in ("bash", "dirname", "grep", "readlink"):
        (tmp_path / name).symlink_to(shutil.which(name))
    (tmp_path / "part.yaml").write_text("mesh: part.geo\n")
    done = subprocess.run([shutil.copy(ROOT / "tools" / "run", tmp_path / "tools"), *arguments],
                          cwd=tmp_path, env={"PATH": str(tmp_path)}, capture_output=True, text=True)
    assert done.stdout == "install gmsh\n" * needed + "ran\n"
