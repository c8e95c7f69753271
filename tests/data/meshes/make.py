"""Writes gmsh/, unv/ and foam/ again. Needs Gmsh, and OpenFOAM with WM_PROJECT_DIR set.

Most are one box, 2 x 1 x 1, in different encodings. They also seed the fuzzers.
"""
import shutil
import struct
import subprocess
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent

SQUARES = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 1, 0}; Point(5) = {1, 1, 0}; Point(6) = {2, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {4, 5}; Line(4) = {5, 6};
Line(5) = {1, 4}; Line(6) = {2, 5}; Line(7) = {3, 6};
Curve Loop(1) = {1, 6, -3, -5}; Plane Surface(1) = {1};
Curve Loop(2) = {2, 7, -4, -6}; Plane Surface(2) = {2};
Transfinite Curve{1:7} = 2; Transfinite Surface{1, 2}; Recombine Surface{1};
"""

# Two hexahedra on the left and four prisms on the right.
BOX = SQUARES + """
a[] = Extrude {0, 0, 1} { Surface{1}; Layers{2}; Recombine; };
b[] = Extrude {0, 0, 1} { Surface{2}; Layers{2}; Recombine; };
Physical Volume("left", 1) = {a[1]}; Physical Volume("all", 2) = {a[1], b[1]};
Physical Surface("hot side", 3) = {a[5]}; Physical Surface("côté", 4) = {a[5], b[3]};
Physical Surface(7) = {1, 2}; Physical Surface("joint", 8) = {a[3]};
"""

PERIODIC = SQUARES + """
Periodic Curve{5} = {7} Translate{-2, 0, 0};
Physical Surface("plate") = {1, 2}; Physical Curve("inlet") = {5};
"""

# Not every release of Gmsh writes this in format 2.
PERIODIC_22 = """$Periodic
1
1 5 7
Affine 1 0 0 -2 0 1 0 0 0 0 1 0 0 0 0 1
2
1 3
4 6
$EndPeriodic
"""

# Quadrangles round a volume of tetrahedra need pyramids.
PYRAMIDS = """
SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 2, 1, 1};
Transfinite Curve{:} = 2; Transfinite Surface{:}; Recombine Surface{1};
"""

GHOSTS = "-part 2 -part_ghosts"
GMSH_FILES = {
    "box_22": (BOX, "-format msh22"),
    "box_22_binary": (BOX, "-format msh22 -bin"),
    "box_22_parametric": (BOX, "-format msh22 -save_parametric"),
    "box_22_partitioned": (BOX, f"-format msh22 {GHOSTS}"),
    "box_22_order_2": (BOX + "Mesh.SecondOrderIncomplete = 1;", "-format msh22 -order 2"),
    "box_40": (BOX, "-format msh40"),
    "box_40_partitioned": (BOX, f"-format msh40 {GHOSTS}"),
    "box_41": (BOX, ""),
    "box_41_binary": (BOX, "-bin"),
    "box_41_save_all": (BOX, "-save_all -save_parametric"),
    "box_41_partitioned": (BOX, GHOSTS),
    "box_41_partitioned_binary": (BOX, f"{GHOSTS} -bin"),
    "box_41_order_2": (BOX, "-order 2"),
    "piece_22": (BOX, f"-format msh22 {GHOSTS} -part_split"),
    "piece_41": (BOX, f"{GHOSTS} -part_split"),
    "periodic_22": (PERIODIC, "-format msh22"),
    "periodic_22_binary": (PERIODIC, "-format msh22 -bin"),
    "periodic_40": (PERIODIC, "-format msh40"),
    "periodic_41": (PERIODIC, ""),
    "periodic_41_binary": (PERIODIC, "-bin"),
    "pyramids": (PYRAMIDS, ""),
}

FOAM_CASE = {
    "controlDict": "deltaT 1; writeInterval 1; startTime 0; endTime 1; writeFormat FORMAT;",
    "fvSchemes": "gradSchemes {} divSchemes {} laplacianSchemes {}",
    "fvSolution": "",
    "blockMeshDict": """
        vertices ((0 0 0) (1 0 0) (2 0 0) (0 1 0) (1 1 0) (2 1 0)
                  (0 0 1) (1 0 1) (2 0 1) (0 1 1) (1 1 1) (2 1 1));
        blocks (hex (0 1 4 3 6 7 10 9) left (1 3 1) simpleGrading (1 1 1)
                hex (1 2 5 4 7 8 11 10) (1 3 1) simpleGrading (1 1 1));
        boundary (inlet {type cyclic; neighbourPatch outlet; faces ((0 6 9 3));}
                  outlet {type cyclic; neighbourPatch inlet; faces ((2 5 11 8));}
                  unused {type wall; faces ();}
                  floor {type wall; faces ((0 1 7 6) (1 2 8 7));}
                  mirror {type symmetryPlane; faces ((3 9 10 4) (4 10 11 5));});
        """,
}


def make_with_gmsh(work):
    for name, (geometry, options) in GMSH_FILES.items():
        (work / f"{name}.geo").write_text(geometry)
        subprocess.run(["gmsh", "-3", f"{name}.geo", *options.split()], cwd=work, check=True)
        made = f"{name}_2.msh" if "split" in options else f"{name}.msh"
        shutil.copy(work / made, HERE / "gmsh" / f"{name}.msh")
        if name.startswith("periodic_22") and b"$Periodic" not in (work / made).read_bytes():
            with open(HERE / "gmsh" / made, "a") as file:
                file.write(PERIODIC_22)


def make_universal(work):
    (work / "box.geo").write_text(BOX + "Mesh.SaveGroupsOfNodes = 1;")
    for order in ("1", "2"):
        subprocess.run(["gmsh", "-3", "-order", order, work / "box.geo",
                        "-o", HERE / "unv" / f"box_{order}.unv"], check=True)


def make_foreign_binaries():
    """A right triangle of area 3 as other machines write it. Its nodes are 7, 300 and 9."""
    corners = {7: (0, 0, 0), 300: (3, 0, 0), 9: (0, 2, 0)}
    for name, order, size in [("big_64", ">", "Q"), ("big_32", ">", "I"), ("little_32", "<", "I")]:
        def pack(layout, *values):
            return struct.pack(order + layout.replace("S", size), *values)
        nodes = pack("4S3iS3S9d", 1, 3, 7, 300, 2, 1, 0, 3, *corners, *sum(corners.values(), ()))
        elements = pack("4S3iS4S", 1, 1, 1, 1, 2, 1, 2, 1, 1, *corners)
        write_binary(f"triangle_41_{name}", f"4.1 1 {len(pack('S', 0))}", pack("i", 1), nodes,
                     elements)
    nodes = b"3\n" + b"".join(struct.pack(">i3d", tag, *x) for tag, x in corners.items())
    elements = b"1\n" + struct.pack(">7i", 2, 1, 0, 1, *corners)
    write_binary("triangle_22_big", "2.2 1 8", struct.pack(">i", 1), nodes, elements)


def write_binary(name, version, one, nodes, elements):
    sections = {b"MeshFormat": version.encode() + b"\n" + one, b"Nodes": nodes,
                b"Elements": elements}
    (HERE / "gmsh" / f"{name}.msh").write_bytes(
        b"".join(b"$%s\n%s\n$End%s\n" % (key, body, key) for key, body in sections.items()))


def make_with_openfoam(work):
    (work / "system").mkdir()
    for encoding in ["ascii", "binary"]:
        for name, body in FOAM_CASE.items():
            header = f"FoamFile {{version 2.0; format ascii; class dictionary; object {name};}}\n"
            (work / "system" / name).write_text(header + body.replace("FORMAT", encoding))
        subprocess.run(["blockMesh"], cwd=work, check=True)
        target = HERE / "foam" / encoding
        target.mkdir(parents=True, exist_ok=True)
        for name in ["points", "faces", "owner", "neighbour", "boundary", "cellZones"]:
            shutil.copy(work / "constant" / "polyMesh" / name, target)


if __name__ == "__main__":
    (HERE / "gmsh").mkdir(exist_ok=True)
    make_foreign_binaries()
    with tempfile.TemporaryDirectory() as scratch:
        make_with_gmsh(Path(scratch))
        make_universal(Path(scratch))
        make_with_openfoam(Path(scratch))
