"""Small assemblies, and a way to solve a case that is given as a dict."""
import functools
import json
import tempfile
from pathlib import Path

import pytest

from support import gmsh, refusal, report

FOLDER = tempfile.TemporaryDirectory(prefix="fvp-assemblies-")
EXACT = {"abs": 1e-9}
FAMILIES = pytest.mark.parametrize("flux", ["overrelaxed", "hybrid"])


def saved(case):
    path = Path(FOLDER.name) / "case.yaml"
    path.write_text(json.dumps(case, indent=1))
    return path


def solve(case, *options, ranks=1):
    return report("-case", saved(case), *options, ranks=ranks)


def solve_fully(case, flux, ranks=1):
    """To round-off, with no warning, and with a closed balance."""
    solved = solve(case, "-flux", flux, "-tol", 1e-12, ranks=ranks)
    assert not solved["warnings"], solved["warnings"]
    assert abs(solved["balance"]) < 1e-9, solved["balance"]
    return solved


def refused(case, *options, ranks=1):
    return refusal("-case", saved(case), "-o", "none", *options, ranks=ranks)


def at(solved, path):
    return functools.reduce(dict.get, path.split("."), solved)


def assert_within_band(solved, path, truth):
    error, band = at(solved, path) - truth, at(solved["bands"], path)
    assert solved["accuracy"]["met"] and not solved["warnings"], solved["warnings"]
    assert abs(error) <= band, (path, error, band)


@functools.cache
def meshed(geo, *options, dim=2):
    """The path of a mesh of OpenCASCADE shapes, which is made once."""
    path = Path(tempfile.mkdtemp(dir=FOLDER.name)) / "part.msh"
    return str(gmsh(path, 'SetFactory("OpenCASCADE");\n' + geo + "\n", *options, dim=dim))


def two_blocks(dim, height=1):
    """Blocks that meet at x = 1 and are meshed apart; the second has this height."""
    kind, side, body = ("Rectangle", "Curve", "Surface") if dim == 2 else ("Box", "Surface",
                                                                           "Volume")
    depth = "" if dim == 2 else ", 1"
    return meshed(f"""{kind}(1) = {{0, 0, 0, 1, 1{depth}}};
        {kind}(2) = {{1, 0, 0, 1, {height}{depth}}};
        Physical {body}("a") = {{1}}; Physical {body}("b") = {{2}};
        Physical {side}("a_end") = {{2}}; Physical {side}("b_end") = {{{8 if dim == 2 else 7}}};
        Transfinite Curve{{:}} = 3;
        Transfinite Curve{{{"5:8" if dim == 2 else "13:24"}}} = 4 Using Progression 1.2;
        {"Recombine Surface{2};" if dim == 2 else ""}""", dim=dim)


def layer_with_pile():
    """A layer of height 1, and a named curve down from its top to half that height."""
    return meshed("""Rectangle(1) = {-6, 0, 0, 12, 1};
        Point(10) = {0, 1, 0}; Point(11) = {0, 0.5, 0}; Line(10) = {10, 11};
        BooleanFragments{Surface{1}; Delete;}{Curve{10}; Delete;}
        Physical Surface("soil") = Surface{:};
        Physical Curve("pile") = Curve In BoundingBox{-0.1, 0.4, -1, 0.1, 1.1, 1};
        Mesh.MeshSizeMax = 0.25;""")


def sector(degrees, dim=2):
    """Of the ring between the radii 1 and 2. Its two straight sides are meshed unlike."""
    extrusion = """Extrude{0, 0, 0.5}{Surface{1};} Physical Volume("ring") = {1};
        Physical Surface("first") = {2}; Physical Surface("second") = {4};
        Physical Surface("outer") = {3}; Physical Surface("inner") = {5};"""
    plane = """Physical Surface("ring") = {1}; Physical Curve("first") = {1};
        Physical Curve("second") = {3}; Physical Curve("outer") = {2};
        Physical Curve("inner") = {4};"""
    return meshed(f"""a = {degrees} * Pi / 180; Point(1) = {{0, 0, 0}};
        Point(2) = {{1, 0, 0, 0.25}}; Point(3) = {{2, 0, 0, 0.25}};
        Point(4) = {{2 * Cos(a), 2 * Sin(a), 0, 0.35}}; Point(5) = {{Cos(a), Sin(a), 0, 0.35}};
        Line(1) = {{2, 3}}; Circle(2) = {{3, 1, 4}}; Line(3) = {{4, 5}}; Circle(4) = {{5, 1, 2}};
        Curve Loop(1) = {{1:4}}; Plane Surface(1) = {{1}};
        {plane if dim == 2 else extrusion}""", "-order", 3, dim=dim)
