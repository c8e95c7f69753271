"""Writes med/ again, with Salome's own library: conda-forge's medcoupling."""
from pathlib import Path

import medcoupling as mc

HERE = Path(__file__).resolve().parent / "med"
CUBE = [(0, 0, 0), (0, 1, 0), (1, 1, 0), (1, 0, 0), (0, 0, 1), (0, 1, 1), (1, 1, 1), (1, 0, 1)]
HEXAGON = [(0, 0), (0, 1), (0.5, 1.5), (1, 1), (1, 0), (0.5, -0.5)]

# Separate solids, of the volumes 1/6, 1/3, 1/2, 1 and 3/2.
SOLIDS = [(mc.NORM_TETRA4, [CUBE[i] for i in (0, 1, 3, 4)]), (mc.NORM_PYRA5, CUBE[:5]),
          (mc.NORM_PENTA6, [CUBE[i] for i in (0, 1, 3, 4, 5, 7)]), (mc.NORM_HEXA8, CUBE),
          (mc.NORM_HEXGP12, [(x, y, z) for z in (0, 1) for x, y in HEXAGON])]


def solids(kinds: list) -> mc.MEDCouplingUMesh:
    mesh, points = mc.MEDCouplingUMesh("part", 3), []
    mesh.allocateCells()
    for place, (kind, corners) in enumerate(kinds):
        mesh.insertNextCell(kind, list(range(len(points), len(points) + len(corners))))
        points += [(x + 2.0 * place, float(y), float(z)) for x, y, z in corners]
    mesh.setCoords(mc.DataArrayDouble(points))
    return mesh


def group(name: str, members: list) -> mc.DataArrayInt:
    array = mc.DataArrayInt(members)
    array.setName(name)
    return array


def save(name: str, mesh: mc.MEDCouplingUMesh) -> None:
    """The first cell and all cells are regions; the nodes on the plane z = 0 are a group."""
    file = mc.MEDFileUMesh()
    file[0] = mesh
    file.setGroupsAtLevel(0, [group("première", [0]),
                              group("all cells", list(range(mesh.getNumberOfCells())))])
    low = [i for i, point in enumerate(mesh.getCoords().getValuesAsTuple()) if point[-1] == 0]
    file.setGroupsAtLevel(1, [group("base", low)])
    file.write(str(HERE / name), 2)


quadratic = solids(SOLIDS[:4])
quadratic.convertLinearCellsToQuadratic(0)
save("quadratic.med", quadratic)
complete = solids(SOLIDS[3:4])
complete.convertLinearCellsToQuadratic(1)
save("complete.med", complete)
polyhedra = solids(SOLIDS[4:] + SOLIDS[:2])
polyhedra.convertToPolyTypes([1, 2])
save("polyhedra.med", polyhedra)
polygons = mc.MEDCouplingUMesh("part", 2)
polygons.setCoords(mc.DataArrayDouble([(float(x), float(y)) for x, y in HEXAGON + [(-1, 0)]]))
polygons.allocateCells()
polygons.insertNextCell(mc.NORM_TRI3, [0, 1, 6])
polygons.insertNextCell(mc.NORM_POLYGON, list(range(6)))
save("polygons.med", polygons)
