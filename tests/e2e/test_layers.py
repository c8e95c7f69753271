"""The folders of src/ are layers, and each includes only itself and those before it."""
import re
from collections import Counter
from graphlib import TopologicalSorter

from support import ROOT

LAYERS = ["base", "linear", "mesh", "problem", "gradient", "flux", "operator", "solver", "results",
          "io", "run", "api", "cli"]
SOURCE = ROOT / "src"


def includes(path):
    return re.findall(r'^\s*#\s*include "([^"]+)"', path.read_text(), re.M)


def test_every_folder_is_a_layer():
    assert sorted(path.name for path in SOURCE.iterdir()) == sorted(LAYERS)


def test_no_file_includes_a_later_layer():
    wrong = []
    for depth, layer in enumerate(LAYERS):
        for path in (SOURCE / layer).rglob("*.[ch]"):
            for header in includes(path):
                if header.split("/")[0] not in LAYERS[:depth + 1]:
                    wrong.append(f"{path.relative_to(ROOT)} includes {header}")
    assert not wrong


def test_no_folder_holds_more_than_18_source_files():
    counts = Counter(path.parent.relative_to(ROOT) for path in SOURCE.rglob("*.c"))
    assert not {folder: n for folder, n in counts.items() if n > 18}


def test_no_headers_include_each_other_in_a_circle():
    graph = {str(path.relative_to(SOURCE)): includes(path) for path in SOURCE.rglob("*.h")}
    assert len(list(TopologicalSorter(graph).static_order())) >= len(graph)


def test_only_the_operator_knows_what_is_behind_it():
    """Each family offers one thing of its own: a scheme's gradient, or an error estimate."""
    offered = {"operator/cell/differentiate.h", "operator/hybrid/estimate/estimate.h"}
    wrong = [f"{path.relative_to(ROOT)} includes {header}" for path in SOURCE.rglob("*.[ch]")
             for header in includes(path) if SOURCE / "operator" not in path.parents
             and re.match(r"operator/(family|cell/|hybrid/)", header) and header not in offered]
    assert not wrong


def test_no_file_includes_a_private_header_of_petsc():
    assert not [path for path in SOURCE.rglob("*.[ch]") if "petsc/private" in path.read_text()]
