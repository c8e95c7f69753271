"""Case files as people save them, from the bytes on disk to the names in the results."""
import math
from xml.etree import ElementTree

import h5py
import pytest

from conduction import save_case
from support import DATA, gmsh, refusal, report

WALL = """# 20 °C inside – “steady”
Mesh: my meshes\\unit square.msh
CONDUCTIVITY: 2**2
Boundaries:
  in: {Where: X == 0, Value: PI}
  out: {where: x == 1, H: 4, Ambient: 0}
"""


@pytest.mark.parametrize("encoding, ranks", [("utf-8-sig", 1), ("utf-16", 3), ("cp1252", 1)])
def test_file_saved_on_windows_gives_the_right_heat_flow(tmp_path, encoding, ranks):
    (tmp_path / "my meshes").mkdir()
    (tmp_path / "my meshes" / "unit square.msh").symlink_to(DATA / "square_tri_16.msh")
    case = tmp_path / "my wall.yaml"
    case.write_bytes(WALL.replace("\n", "\r\n").encode(encoding))
    result = report("-case", case, ranks=ranks)
    assert result["boundaries"]["in"]["inflow"] == pytest.approx(2 * 3.14159265)
    assert not result["warnings"]


@pytest.mark.parametrize("line, message", [
    ("probes: {far: [1.01, 0.5]}", 'a.yaml:4: probe "far" at (1.01, 0.5, 0) is outside the mesh'),
    ("source: 'x > 0.8 && y > 0.8 ? sqrt(-x) : 0'", "a.yaml:4: source is not finite at (0.8"),
    ("conductivity: 1.7 - x - y", "a.yaml:4: conductivity is -"),
])
def test_fault_that_one_rank_meets_is_told_once(tmp_path, line, message):
    case = tmp_path / "a.yaml"
    case.write_text(f"mesh: cartesian\nn: 4\nboundaries: {{xmin: {{value: 0}}}}\n{line}\n")
    assert refusal("-case", case, "-o", "none", ranks=3).count(message) == 1


def test_groups_are_found_by_number(tmp_path):
    mesh = gmsh(tmp_path / "a.msh", """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 0, 0, 1, 1};
        Physical Curve("left", 7) = {4}; Physical Curve(8) = {2}; Physical Surface(7) = {1};
        """)
    case = {"regions": {7: {"conductivity": 3}}, "boundaries": {7: {"value": 1}, 8: {"value": 0}}}
    sides = report("-case", save_case(tmp_path, case), "-mesh", mesh)["boundaries"]
    assert (sides["left"]["inflow"], sides["8"]["inflow"]) == pytest.approx((3, -3))


def test_names_stay_text_in_every_output(tmp_path):
    names = ['<a href="x">&amp;\'', "a.b/c\\d", "%s%n%g", "Kühl\t\U0001F525", "1e3", "-->]]>"]
    rows = [f"floor(6 * y) == {i}" for i in range(6)]
    case = save_case(tmp_path, {
        "mesh": "cartesian", "n": 6,
        "boundaries": {name: {"where": f"x == 0 && {row}", "value": 1}
                       for name, row in zip(names, rows)},
        "regions": {name: {"where": row, "source": 1} for name, row in zip(names, rows)},
        "probes": {name: [0.5, 0.5] for name in names}})
    result = report("-case", case, "-o", tmp_path / "a.h5")
    report("-case", case, "-o", tmp_path / "a.vtu")
    with h5py.File(tmp_path / "a.h5") as file:
        for kind in "boundaries", "regions", "probes":
            assert list(result[kind])[-6:] == names
            assert list(file[kind]["name"].asstr())[-6:] == names
    assert ElementTree.parse(tmp_path / "a.xdmf").getroot().tag == "Xdmf"
    header = (tmp_path / "a.vtu").read_bytes().split(b"<AppendedData")[0]
    assert ElementTree.fromstring(header.removesuffix(b"</VTKFile>\n") + b"</VTKFile>") is not None


def test_two_thousand_regions_are_selected_among_many_cells(tmp_path):
    regions = {f"r{i}": {"where": f"floor(50 * x) == {i % 50} && floor(40 * y) == {i // 50}",
                         "power": i} for i in range(2000)}
    result = report("-case", save_case(tmp_path, {
        "mesh": "cartesian", "n": 200, "regions": regions, "boundaries": {"xmin": {"value": 0}}}))
    assert [region["volume"] for region in result["regions"].values()] == pytest.approx(
        [1 / 2000] * 2000)
    assert result["source"] == pytest.approx(sum(range(2000)))


def test_a_cell_may_have_thousands_of_faces_up_to_a_stated_limit(tmp_path):
    n = 4000
    points = [(r * math.cos(2 * math.pi * i / n), r * math.sin(2 * math.pi * i / n))
              for r in (1, 1.01) for i in range(n)]
    cells = [range(n)] + [(i, n + i, n + (i + 1) % n, (i + 1) % n) for i in range(n)]
    rows = [["Vertices"], [2 * n], *points, ["cells"], [n + 1],
            *([len(cell), *(v + 1 for v in cell)] for cell in cells)]
    (tmp_path / "hub.typ2").write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    case = save_case(tmp_path, {"mesh": "hub.typ2", "exact": "x + y",
                                "boundaries": {"default": {"value": "x + y"}}})
    assert report("-case", case)["error"]["max"] < 1e-9
    assert "at most 2000" in refusal("-case", case, "-flux", "cubic", "-o", "none")
