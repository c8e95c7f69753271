"""Finds a Python that has the modules; the first python3 on PATH often lacks the system's."""
import importlib.util
import os
import subprocess
import sys
from pathlib import Path

RESTARTED = "FVP_PYTHON_RESTARTED"


def require(program: str, modules: list[str]) -> None:
    """Returns if this interpreter has the modules, or else starts again under one that has."""
    restarted = os.environ.pop(RESTARTED, None)
    if all(importlib.util.find_spec(module) for module in modules):
        return
    check = f"import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, {modules})))"
    for folder in [] if restarted else [*os.get_exec_path(), "/usr/bin"]:
        python = str(Path(folder, "python3").absolute())
        if os.access(python, os.X_OK) and not subprocess.run(
                [python, "-c", check], stdin=subprocess.DEVNULL, capture_output=True).returncode:
            os.execve(python, [python, *sys.argv], {**os.environ, RESTARTED: "1"})
    packages = " ".join(f"python3-{module}" for module in modules)
    sys.exit(f"{program}: no python3 on PATH has all of {', '.join(modules)}; "
             f"on Debian, run: apt-get install {packages}")
