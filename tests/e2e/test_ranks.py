"""The number of ranks changes no cell of the output file."""
import subprocess

import numpy as np
import pytest

from conduction import MIXED, save_case, wave_case
from hdf5_meshes import datasets
from support import BUILD, DATA, MPIRUN, run

SQUARE, CUBE = DATA / "square_tri_16.msh", DATA / "cube_tet_10.msh"


def assert_ranks_agree(folder, rank_counts, *options):
    def fields(ranks):
        run(*options, "-tol", 1e-12, "-o", folder / "result.h5", ranks=ranks)
        return datasets(folder / "result.h5")

    alone = fields(1)
    for ranks in rank_counts:
        shared = fields(ranks)
        assert np.array_equal(shared["mesh/cells"], alone["mesh/cells"])
        for name in ("mesh/cell_centroid", "mesh/cell_volume", "solution/phi", "solution/error",
                     "solution/gradient"):
            assert np.abs(shared[name] - alone[name]).max() <= 1e-9, (ranks, name)


def test_two_three_and_eight_ranks_agree_with_one_on_tetrahedra(tmp_path):
    assert_ranks_agree(tmp_path, [2, 3, 8], "-case", "unitcube_sin", "-mesh", CUBE, "-grad", "dinf",
                       "-flux", "custom")


@pytest.mark.parametrize("dim, mesh", [(2, [SQUARE]), (3, ["perturbed", "-n", 9])])
def test_three_ranks_agree_with_one_under_the_cubic_flux(tmp_path, dim, mesh):
    case = save_case(tmp_path, wave_case(dim, MIXED))
    assert_ranks_agree(tmp_path, [3], "-case", case, "-flux", "cubic", "-mesh", *mesh)


def test_ranks_may_outnumber_the_cells(tmp_path):
    assert_ranks_agree(tmp_path, [5], "-case", "unitsquare_tanh", "-n", 2, "-linear", "amg")


@pytest.mark.parametrize("name, ranks", [("test_multigrid", "3"), ("test_contrast", "2")])
def test_unit_tests_pass_on_several_ranks(name, ranks):
    done = subprocess.run(MPIRUN + ["-n", ranks, BUILD / "tests" / name],
                          stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
