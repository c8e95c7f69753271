"""Finding, unpacking and refusing mesh files. The unit tests cover what is inside them."""
import gzip
import shutil

import pytest

from hdf5_meshes import datasets
from support import DATA, gmsh, refusal, report

MESHES = DATA / "meshes"
BOX = MESHES / "gmsh" / "box_41_binary.msh"


def describe(path, *options, **settings):
    return report("mesh", "-mesh", path, *options, **settings)


def assert_is_box(mesh):
    assert (mesh["cells"], mesh["volume"]) == (6, pytest.approx(2))
    assert mesh["regions"]["left"]["volume"] == pytest.approx(1)


def compress(source, target):
    target.write_bytes(gzip.compress(source.read_bytes()))
    return target


@pytest.fixture
def case(tmp_path):
    shutil.copytree(MESHES / "foam" / "binary", tmp_path / "my case" / "constant" / "polyMesh")
    return tmp_path / "my case"


def test_content_decides_the_format_and_gzip_is_read_under_any_name(tmp_path):
    assert_is_box(describe(compress(BOX, tmp_path / "box.h5"), ranks=2))
    assert describe(compress(MESHES / "fvca6" / "notch.msh", tmp_path / "notch.msh"))["cells"] == 2
    describe(BOX, "-o", tmp_path / "own.h5")
    assert_is_box(describe(compress(tmp_path / "own.h5", tmp_path / "own.msh")))


def test_a_damaged_gzip_stream_is_refused(tmp_path):
    packed = gzip.compress(BOX.read_bytes())
    for lost in (1, 4, 8):
        (tmp_path / "short").write_bytes(packed[:-lost])
        assert "gzip stream is truncated" in refusal("mesh", "-mesh", tmp_path / "short")
    (tmp_path / "wrong").write_bytes(packed[:-8] + bytes(8))
    assert "gzip stream is damaged" in refusal("mesh", "-mesh", tmp_path / "wrong")


def test_gzip_streams_may_follow_one_another(tmp_path):
    whole = BOX.read_bytes()
    (tmp_path / "two").write_bytes(gzip.compress(whole[:99]) + gzip.compress(whole[99:]) + bytes(9))
    assert_is_box(describe(tmp_path / "two"))


@pytest.mark.parametrize("name", ["views22.msh", "views41.msh"])
def test_a_mesh_that_is_repeated_with_each_view_is_read_once(tmp_path, name):
    path = DATA / "faults" / "appended-view" / name
    mesh = describe(path)
    assert (mesh["cells"], mesh["volume"], mesh["warnings"]) == (162, pytest.approx(1), [])
    (tmp_path / name).write_bytes(path.read_bytes() + BOX.read_bytes())
    assert "more than one mesh" in refusal("mesh", "-mesh", tmp_path / name)


def test_an_acmi_patch_shares_its_faces_with_its_partner():
    mesh = describe(DATA / "faults" / "acmi")
    assert (mesh["cells"], mesh["volume"]) == (12, pytest.approx(2))
    for name in ("A_couple", "A_block", "B_couple", "B_block"):
        assert mesh["boundaries"][name]["area"] == pytest.approx(1)


def test_face_zones_name_interior_faces(case, tmp_path):
    """Of the box's six cells, faces 0 and 1 are interior and face 20 is not."""
    (case / "constant" / "polyMesh" / "faceZones").write_text(
        "2 (film {type faceZone; faceLabels List<label> 2(0 1); flipMap List<bool> 2{0};}"
        "skin {type faceZone; faceLabels List<label> 1(20); flipMap List<bool> 1(0);})")
    assert "skin" not in describe(case, "-o", tmp_path / "m.h5")["boundaries"]
    found = datasets(tmp_path / "m.h5")
    assert list(found["mesh/inner/name"]) == [b"film"] and len(found["mesh/inner/faces"]) == 4


def test_utf16_is_decoded(tmp_path):
    wide = (MESHES / "gmsh" / "box_22.msh").read_text("utf-8").encode("utf-16")
    (tmp_path / "wide.msh").write_bytes(wide)
    assert describe(tmp_path / "wide.msh")["boundaries"]["côté"]["area"] == pytest.approx(2)
    (tmp_path / "wide.msh").write_bytes(wide[:-1])
    assert "UTF-16" in refusal("mesh", "-mesh", tmp_path / "wide.msh")


def test_scale_multiplies_the_coordinates():
    assert describe(BOX, "-scale", 0.1)["volume"] == pytest.approx(2e-3)


def test_a_case_is_found_from_any_of_its_folders_with_some_files_gzipped(case):
    for name in ["faces", "cellZones"]:
        plain = case / "constant" / "polyMesh" / name
        compress(plain, plain.with_suffix(".gz"))
        plain.unlink()
    (case / "view.foam").touch()
    for path in [case, case / "constant", case / "view.foam"]:
        assert_is_box(describe(path))


@pytest.mark.parametrize("times", [["2", "10"], ["0.25", "9e-05", "0.5"]])
def test_a_later_mesh_in_a_time_folder_gets_a_warning(case, times):
    for time in times + ["20.orig"]:
        shutil.copytree(case / "constant", case / time)
    assert f"/{times[-1]}/polyMesh" in describe(case)["warnings"][0]


def test_points_that_moved_get_a_warning_and_can_be_given(tmp_path):
    shutil.copytree(MESHES / "foam" / "ascii", tmp_path / "constant" / "polyMesh")
    moved = tmp_path / "0.5" / "polyMesh"
    moved.mkdir(parents=True)
    (moved / "points").write_text(
        (MESHES / "foam" / "ascii" / "points").read_text().replace("(2 ", "(3 "))
    assert str(moved) in describe(tmp_path)["warnings"][0]
    assert describe(moved)["volume"] == pytest.approx(3)


def test_a_case_without_a_whole_mesh_is_told_why(case):
    mesh = case / "constant" / "polyMesh"
    (mesh / "owner").unlink()
    assert '"owner" is missing' in refusal("mesh", "-mesh", case)
    (case / "constant" / "solid").mkdir()
    mesh.rename(case / "constant" / "solid" / "polyMesh")
    assert "solid/polyMesh" in refusal("mesh", "-mesh", case)
    (case / "processor0").mkdir()
    (case / "constant").rename(case / "processor0" / "constant")
    assert "reconstructParMesh" in refusal("mesh", "-mesh", case)


def test_patches_keep_their_meaning_in_a_solve(case):
    """With only the cyclic ends held, the field is x; `default` must spare the empty patches."""
    (case / "x.yaml").write_text("mesh: .\nexact: x\nboundaries: {inlet: {value: 0}, "
                                 "outlet: {value: 2}, default: {value: x + z - 0.5}}")
    solved = report("-case", case / "x.yaml", ranks=2)
    assert solved["error"]["max"] < 1e-9 and not solved["warnings"]
    assert solved["boundaries"]["defaultFaces"]["condition"] == "insulated"
    (case / "x.yaml").write_text("mesh: .\nboundaries: {inlet: {value: 0}}")
    assert '"outlet" is periodic' in report("-case", case / "x.yaml")["warnings"][0]


def test_a_missing_mesh_gets_a_hint(tmp_path):
    (tmp_path / "a b.geo").touch()
    assert "gmsh -3 'a b.geo'" in refusal("mesh", "-mesh", "a b.msh", cwd=tmp_path)
    assert "did you mean perturbed" in refusal("mesh", "-mesh", "pertubed", cwd=tmp_path)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_refusal_is_printed_once_with_its_offset(tmp_path, ranks):
    (tmp_path / "cut.msh").write_bytes(BOX.read_bytes()[:-100])
    message = refusal("mesh", "-mesh", tmp_path / "cut.msh", ranks=ranks)
    assert message.count("cut.msh: byte ") == 1 and "truncated" in message


def test_a_ball_in_a_hole_of_its_own_gets_the_same_warning_on_any_ranks(tmp_path):
    path = gmsh(tmp_path / "ball.msh", """
        SetFactory("OpenCASCADE"); Mesh.MeshSizeMax = 0.5;
        Box(1) = {-1.5, -1.5, -1.5, 3, 3, 3}; Sphere(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Volume{1}; Delete;}{Volume{2}; Delete;};
        Sphere(4) = {0, 0, 0, 1}; Rotate {{1, 2, 3}, {0, 0, 0}, 1} {Volume{4};}
        """, dim=3)
    alone, shared = ([w for w in describe(path, ranks=ranks)["warnings"] if "unmerged" in w]
                     for ranks in (1, 3))
    assert len(alone) == 1 and alone == shared
