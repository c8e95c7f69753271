"""The shared library inside a host that has its own locale and starts its own children."""
import json
import os
import subprocess
import sys

import pytest

from support import BUILD, sanitized

pytestmark = pytest.mark.skipif(sanitized(), reason="Python cannot load a sanitized library")

PREAMBLE = f"""
import ctypes, locale, os, subprocess
lib = ctypes.CDLL({str(BUILD / "libfvpoisson.so")!r}, ctypes.RTLD_GLOBAL)
lib.fvpoisson_message.restype = lib.fvpoisson_run_json.restype = ctypes.c_char_p
library, run = ctypes.c_void_p(), ctypes.c_void_p()
def check(status):
    assert status == 0, lib.fvpoisson_message(library)
"""


def host(script, **environment):
    done = subprocess.run([sys.executable, "-c", PREAMBLE + script], text=True, timeout=120,
                          capture_output=True, env={**os.environ, **environment})
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_a_decimal_comma_in_the_host_changes_nothing(tmp_path):
    (tmp_path / "source").write_text('LC_NUMERIC\ndecimal_point ","\nthousands_sep "."\n'
                                     "grouping 3\nEND LC_NUMERIC\n")
    subprocess.run(["localedef", "-c", "-i", "source", "./comma"], cwd=tmp_path,
                   capture_output=True)
    result = json.loads(host("""
locale.setlocale(locale.LC_NUMERIC, "comma")
check(lib.fvpoisson_open(ctypes.byref(library)))
check(lib.fvpoisson_run_create_f(library, lib.fvpoisson_comm_world_f(), b"solve",
                                 ctypes.byref(run)))
for name, value in [(b"case", b"unitsquare_linear"), (b"n", b"4"), (b"grad", b"ls1.5"),
                    (b"tol", b"1.5e-9"), (b"-ksp_rtol", b"0.1"), (b"scale", b"0.5")]:
    check(lib.fvpoisson_run_set(run, name, value))
check(lib.fvpoisson_run_execute(run))
assert locale.str(1.5) == "1,5"
print(lib.fvpoisson_run_json(run).decode())
""", LOCPATH=str(tmp_path)))
    assert (result["grad"], result["tol"], result["warnings"]) == ("ls1.5", 1.5e-9, [])
    assert result["volume"] == pytest.approx(0.25)


def test_children_of_the_host_inherit_nothing_of_its_mpi():
    assert host("""
before = subprocess.check_output("env")
check(lib.fvpoisson_open(ctypes.byref(library)))
print(set(subprocess.check_output("env").splitlines()) - set(before.splitlines()))
""") == "set()\n"
