"""Fixtures that several files of tests share."""
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from support import BUILD, MPI_ENVIRONMENT, require_cores


@pytest.fixture(scope="session")
def prefix(tmp_path_factory):
    """An installation, moved after it was made so that nothing in it can rely on its place."""
    folder = tmp_path_factory.mktemp("installation")
    subprocess.run(["cmake", "--install", BUILD, "--prefix", folder / "first"], check=True,
                   capture_output=True)
    return (folder / "first").rename(folder / "moved")


@pytest.fixture
def shell(prefix, tmp_path):
    """Runs a script in an empty folder, as a user of the installation, and returns its output."""
    # python3 is the one that runs the tests, which has the modules.
    path = f"{prefix}/bin:{Path(sys.executable).parent}:{os.environ['PATH']}"
    environment = {**os.environ, **MPI_ENVIRONMENT, "PATH": path,
                   "PKG_CONFIG_PATH": str(next(prefix.rglob("pkgconfig"))),
                   "CMAKE_PREFIX_PATH": str(prefix),
                   "PYTHONPATH": str(prefix / "lib" / "python3" / "dist-packages")}

    def run_script(script):
        require_cores(max(map(int, re.findall(r"mpirun -n (\d+)", script)), default=1))
        done = subprocess.run(["bash", "-euxo", "pipefail", "-c", script], cwd=tmp_path,
                              env=environment, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, timeout=600)
        assert done.returncode == 0 and "Sanitizer" not in done.stderr, done.stdout + done.stderr
        return done.stdout

    return run_script
