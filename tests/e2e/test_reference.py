"""The table that tests/unit/test_schemes.c checks against comes from the paper's formulas."""
import subprocess
import sys

import pytest

from support import DATA, ROOT


def test_the_numpy_reference_regenerates_the_expected_errors():
    made = subprocess.run([sys.executable, ROOT / "tests" / "reference" / "paper.py"], check=True,
                          capture_output=True, text=True).stdout.splitlines()
    kept = (DATA / "expected.tsv").read_text().splitlines()
    assert made[0] == kept[0] and len(made) == len(kept)
    for new, old in zip((row.split() for row in made[1:]), (row.split() for row in kept[1:])):
        assert new[:5] == old[:5]
        assert [float(x) for x in new[5:]] == pytest.approx([float(x) for x in old[5:]], rel=1e-6)
