"""The manual's commands work, and its links and lists of options are whole."""
import re
import shutil

import pytest

from support import CASES, PROGRAM, ROOT, run, sanitized

PAGES = sorted(ROOT.glob("README.md")) + sorted(ROOT.glob("docs/*.md"))


def commands(page):
    return "".join(re.findall(r"^ *```sh\n(.*?)^ *```", page.read_text(), re.M | re.S))


def imitate_checkout(folder):
    """tools/run is the built program, and tools/test, which is running already, does nothing."""
    shutil.copytree(CASES, folder / "cases", ignore=shutil.ignore_patterns("*.msh", "*.h5"))
    shutil.copytree(ROOT / "examples", folder / "examples")
    (folder / "tools").mkdir()
    (folder / "tools" / "run").symlink_to(PROGRAM)
    (folder / "tools" / "test").symlink_to(shutil.which("true"))


@pytest.mark.parametrize("page", [*filter(commands, PAGES)], ids=lambda page: page.name)
def test_commands_of_a_page_succeed_in_order(page, shell, tmp_path):
    if sanitized() and page.name == "library.md":
        pytest.skip("an ordinary program cannot load a sanitized library")
    imitate_checkout(tmp_path)
    assert shell(commands(page) + "echo finished").endswith("finished\n")


def shown_in_the_readme():
    """The arguments of each command that stands with its output, and that output."""
    return re.findall(r"^\$ tools/run (.*?)\n(.*?)\n\n", (ROOT / "README.md").read_text(),
                      re.M | re.S)


def test_the_readme_shows_what_its_first_command_prints(tmp_path):
    command, shown = shown_in_the_readme()[0]
    printed = run(*command.split(), cwd=tmp_path).stdout.splitlines()
    # Iteration counts and the last digits of the residual depend on the processor.
    assert not [line for line in shown.splitlines()
                if line not in printed and not line.startswith(("...", "converged"))]


def test_the_readme_shows_the_band_of_its_second_command(tmp_path):
    command, shown = shown_in_the_readme()[1]
    imitate_checkout(tmp_path)
    printed = run(*command.split(), cwd=tmp_path).stdout
    # The digits depend on the version of Gmsh.
    (value, band), (shown_value, shown_band) = (
        map(float, re.search(r"^junction +(\S+) \+- (\S+)", text, re.M).groups())
        for text in (printed, shown))
    assert abs(value - shown_value) <= band + shown_band
    assert band <= 1e-3 * value


def test_links_lead_to_files():
    broken = [(page.name, target) for page in PAGES
              for target in re.findall(r"\]\(([^)#:\s]+)(?:#[^)]*)?\)", page.read_text())
              if not (page.parent / target).exists()]
    assert not broken


def test_every_option_is_in_the_manual_and_the_man_page():
    options = re.findall(r"^  -(\w+)", run("-help").stdout, re.M)
    manual = (ROOT / "docs" / "command-line.md").read_text()
    man_page = (ROOT / "man" / "fvpoisson.1").read_text()
    assert "case" in options
    assert not [name for name in options if not re.search(rf"`-{name}\b", manual)]
    assert not [name for name in options if not re.search(rf"^\.BI? \\-{name}\b", man_page, re.M)]
