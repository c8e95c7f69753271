"""The folders of src/ are layers, and each includes only itself and those before it."""
import re

from support import ROOT

LAYERS = ["base", "linear", "mesh", "problem", "gradient", "flux", "operator", "solver", "results",
          "io", "run", "api", "cli"]
SOURCE = ROOT / "src"


def test_every_folder_is_a_layer():
    assert sorted(path.name for path in SOURCE.iterdir()) == sorted(LAYERS)


def test_no_file_includes_a_later_layer():
    wrong = []
    for depth, layer in enumerate(LAYERS):
        for path in (SOURCE / layer).rglob("*.[ch]"):
            for header in re.findall(r'^\s*#\s*include "([^"]+)"', path.read_text(), re.M):
                if header.split("/")[0] not in LAYERS[:depth + 1]:
                    wrong.append(f"{path.relative_to(ROOT)} includes {header}")
    assert not wrong
