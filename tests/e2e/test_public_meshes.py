"""Other projects' meshes, which are not kept here: runs if FVP_PUBLIC_MESHES names their folder.

Its MANIFEST.tsv has a row for each, with the columns path, format, cells, volume and special. A
folder `formats` beside it may have MED, UNV, Abaqus and Fluent files, with the column groups too.
"""
import csv
import json
import os
from pathlib import Path

import pytest

from support import refusal, report

FOLDER = os.environ.get("FVP_PUBLIC_MESHES")
pytestmark = pytest.mark.skipif(not FOLDER, reason="FVP_PUBLIC_MESHES is not set")

# What the manifest says of a mesh that must be refused, and what the refusal must say.
REFUSALS = {"one piece of": "one piece of a split mesh", "closed surface": "curved surface",
            "line elements only": "only lines", "legacy MSH 1": "Gmsh format 1"}


def rows_in(place):
    path = Path(FOLDER or "") / place / "MANIFEST.tsv"
    if not FOLDER or not path.exists():
        return []
    with open(path, newline="") as file:
        return [{**row, "mesh": path.parent / row["path"]}
                for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)]


def manifest():
    """Its one Fluent file has no figures here, but has them among the formats."""
    rows = [row for row in rows_in(".") if "Fluent" not in row["format"]]
    rows += [{"format": "", "special": "", **row} for row in rows_in("../formats")]
    for row in rows:
        row["refusal"] = next((m for sign, m in REFUSALS.items() if sign in row["special"]), None)
        if "siblings have 364 tets, volume 1" in row["special"]:
            row.update(cells=364, volume=1)
    return rows


def each(condition):
    return pytest.mark.parametrize(
        "row", [pytest.param(row, id=row["path"]) for row in manifest() if condition(row)])


def write_case(folder, names, value, **more):
    path = folder / "case.yaml"
    path.write_text(json.dumps({"boundaries": {name: {"value": value} for name in names}, **more}))
    return path


@each(lambda row: row["refusal"])
@pytest.mark.parametrize("ranks", [1, 2])
def test_is_refused_with_the_reason(row, ranks):
    assert refusal("mesh", "-mesh", row["mesh"], ranks=ranks).count(row["refusal"]) == 1


@each(lambda row: not row["refusal"])
def test_has_its_cells_and_volume_and_carries_a_linear_field(row, tmp_path):
    mesh = report("mesh", "-mesh", row["mesh"])
    assert mesh["cells"] == int(row["cells"])
    assert mesh["volume"] == pytest.approx(float(row["volume"]), rel=1e-8)
    shown = {*mesh["boundaries"], *mesh["inner_faces"], *mesh["regions"]}
    assert row["format"] or set(row["groups"].split(",")) <= shown
    assert not [warning for warning in mesh["warnings"] if "unmerged" in warning]

    field = "x + 2*y + 3*z"
    # Empty and wedge patches take a condition only by name.
    names = mesh["boundaries"] if "OpenFOAM" in row["format"] else ["default"]
    case = write_case(tmp_path, names, field, exact=field)
    solved = report("-case", case, "-mesh", row["mesh"], "-grad", "ls")
    # The cells' values span less than the field, and nothing at all if there is one cell.
    means = [boundary["mean"] for boundary in solved["boundaries"].values()]
    values = [solved["phi"]["min"], solved["phi"]["max"], *means]
    assert solved["error"]["max"] <= 1e-7 * (max(values) - min(values)) + 1e-14


@each(lambda row: not row["refusal"])
def test_converges_with_the_cubic_flux(row, tmp_path):
    box = report("mesh", "-mesh", row["mesh"])["bounding_box"]
    phase = " + ".join(f"({axis} - ({low})) / {high - low}"
                       for axis, low, high in zip("xyz", box["min"], box["max"]) if high > low)
    case = write_case(tmp_path, ["default"], f"sin({phase})")
    solved = report("-case", case, "-mesh", row["mesh"], "-flux", "cubic")
    # The maximum principle gives 0 to 1, which a high-order scheme may overstep a little.
    assert solved["converged"] and -0.1 < solved["phi"]["min"] <= solved["phi"]["max"] < 1.1


@each(lambda row: "FVCA" in row["format"])
@pytest.mark.parametrize("grad", ["ls", "dinf"])
@pytest.mark.parametrize("flux", ["overrelaxed", "custom"])
def test_fvca_converges_by_default(row, grad, flux):
    case = "unitsquare_sin" if row["dim"] == "2" else "unitcube_sin"
    assert report("-case", case, "-mesh", row["mesh"], "-grad", grad, "-flux", flux)["converged"]


@pytest.mark.parametrize("grad, flux, error", [
    ("ls", "overrelaxed", 4.512e-3), ("dinf", "overrelaxed", 8.178e-3),
    ("ls", "custom", 1.543e-3), ("dinf", "custom", 5.674e-3)])
def test_kershaw_errors_match_an_independent_implementation(grad, flux, error):
    mesh = Path(FOLDER) / "fvca5" / "mesh4_1_4.typ2"
    solved = report("-case", "unitsquare_sin", "-mesh", mesh, "-grad", grad, "-flux", flux)
    assert solved["error"]["mean"] == pytest.approx(error, rel=0.01)


@each(lambda row: row["path"].startswith("fvca5/mesh4_1"))
@pytest.mark.parametrize("case", ["unitsquare_sin", "unitsquare_harmonic"])
def test_cubic_beats_ls_twentyfold_on_plane_kershaw_grids(row, case):
    ls, cubic = (report("-case", case, "-mesh", row["mesh"], "-flux", flux)["error"]["mean"]
                 for flux in ("overrelaxed", "cubic"))
    assert cubic < ls / 20
