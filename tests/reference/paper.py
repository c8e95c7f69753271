"""The paper's Poisson solver on triangles and tetrahedra, written from its formulas alone.

Numbers in brackets are equations of Syrakos et al., Phys. Fluids 29, 127103 (2017). Each discrete
quantity is a sparse matrix that acts on u = (phi in the cells, phi at the boundary's centroids).
Nothing here comes from the program. To make tests/data/expected.tsv again:

    python3 tests/reference/paper.py > tests/data/expected.tsv
"""
import math
from pathlib import Path

import meshio
import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

DATA = Path(__file__).resolve().parents[1] / "data"
GRADIENTS = ["d0", "d1", "d2", "dinf", "ls0", "ls1", "ls1.5", "ls2", "tg"]
MESHES = {"square_tri_16.msh": "unitsquare_sin", "cube_tet_10.msh": "unitcube_sin"}
HEADER = "mesh\tcells\tcase\tflux\tgrad\terror_mean\terror_max"


def dot(a, b):
    return (a * b).sum(axis=1)


def diag(values):
    return sparse.diags(values)


class Grid:
    """Row f of each array is a face as one cell P sees it; on the boundary N is its centroid c."""

    def __init__(self, path):
        mesh = meshio.read(path, file_format="gmsh")
        cells = mesh.cells_dict.get("tetra", mesh.cells_dict["triangle"])
        n, dim = self.n, self.dim = len(cells), cells.shape[1] - 1
        points = mesh.points[:, :dim]
        corners = points[cells]
        self.volume = abs(np.linalg.det(corners[:, 1:] - corners[:, :1])) / math.factorial(dim)

        faces = np.sort(np.concatenate([np.delete(cells, i, 1) for i in range(dim + 1)]), axis=1)
        own = np.tile(np.arange(n), dim + 1)
        _, face, count = np.unique(faces, axis=0, return_inverse=True, return_counts=True)
        face = face.ravel()
        self.wall = count[face] == 1
        other = np.bincount(face, own).astype(int)[face] - own
        other[self.wall] = n + np.arange(self.wall.sum())

        self.c = points[faces].mean(axis=1)
        self.places = np.concatenate([corners.mean(axis=1), self.c[self.wall]])
        self.P, self.N = self.places[own], self.places[other]
        self.d = self.N - self.P
        edges = points[faces[:, 1:]] - points[faces[:, :1]]
        area = edges[:, 0, ::-1] * [1, -1] if dim == 2 else np.cross(edges[:, 0], edges[:, 1]) / 2
        self.S = area * np.sign(dot(area, self.c - self.P))[:, None]
        self.w = dot(self.c - self.P, self.d) / dot(self.d, self.d)  # c' = P + w d

        pick = sparse.identity(len(self.places), format="csr")
        self.phi_P, self.phi_N = pick[own], pick[other]
        self.at_P, self.at_N = self.phi_P[:, :n], self.phi_N[:, :n]  # the same for cell fields
        self.sum = self.at_P.T.tocsr()  # over each cell's faces

    def along(self, vectors, pick):
        """vectors . g for each face, where g is stacked by components and picked for the faces."""
        return sparse.hstack([diag(vectors[:, i]) @ pick for i in range(self.dim)]).tocsr()

    def gather(self, vectors):
        """Sums vectors times a number on each face, into a stacked vector for each cell."""
        return self.along(vectors, self.at_P).T.tocsr()

    def interpolate(self, at_P, at_N):
        """To c', by (9)."""
        return diag(1 - self.w) @ at_P + diag(self.w) @ at_N


def gradient(grid, name):
    """G and K of  g = G u + K g;  K is None except for dinf."""
    if name.startswith("d"):
        gauss = grid.gather(grid.S / (grid.at_P @ grid.volume)[:, None])
        plain = gauss @ grid.interpolate(grid.phi_P, grid.phi_N)  # (10)
        skew = grid.c - grid.P - grid.w[:, None] * grid.d
        correct = gauss @ grid.along(skew, grid.interpolate(grid.at_P, grid.at_N))  # (16)
        if name == "dinf":
            return plain, correct  # (19)
        result = plain
        for _ in range(int(name[1:])):
            result = plain + correct @ result  # (17)
        return result, None
    # Least squares (27) sums w^2 d (d . g - D) = 0. Taylor-Gauss has S / |d| in place of w^2 d.
    length = np.sqrt(dot(grid.d, grid.d))[:, None]
    test = grid.S / length if name == "tg" else grid.d / length ** (2 * float(name[2:]))
    moments = grid.sum @ (test[:, :, None] * grid.d[:, None, :]).reshape(len(test), -1)
    inverses = (grid.at_P @ np.linalg.inv(moments.reshape(-1, grid.dim, grid.dim))
                .reshape(grid.n, -1)).reshape(-1, grid.dim, grid.dim)
    return grid.gather(np.einsum("fij,fj->fi", inverses, test)) @ (grid.phi_N - grid.phi_P), None


def flux(grid, name):
    """A and B of the flux into P through each face,  A u + B g,  which is -D_f with k = 1."""
    area = np.sqrt(dot(grid.S, grid.S))
    normal = grid.S / area[:, None]
    difference = grid.phi_N - grid.phi_P
    if name == "overrelaxed":  # (48)
        t = area / dot(grid.d, normal)
        inner = grid.along(grid.S - t[:, None] * grid.d, grid.interpolate(grid.at_P, grid.at_N))
    else:  # (49)
        length = np.sqrt(dot(grid.d, grid.d))
        t, half = area / length, normal * length[:, None] / 2
        inner = diag(t) @ (grid.along(grid.c + half - grid.N, grid.at_N)
                           - grid.along(grid.c - half - grid.P, grid.at_P))
    depth = dot(grid.c - grid.P, normal)  # (50)
    shift = grid.c - normal * depth[:, None] - grid.P
    outer = -diag(area / depth) @ grid.along(shift, grid.at_P)
    return (diag(np.where(grid.wall, area / depth, t)) @ difference,
            diag(1.0 * ~grid.wall) @ inner + diag(1.0 * grid.wall) @ outer)


def errors(grid, flux_name, gradient_name):
    """The mean and the largest error, (36) and (37), for the product of sin(pi x_i)."""
    n, exact = grid.n, np.sin(np.pi * grid.places).prod(axis=1)
    A, B = (grid.sum @ matrix for matrix in flux(grid, flux_name))
    G, K = gradient(grid, gradient_name)
    source = grid.dim * np.pi ** 2 * exact[:n] * grid.volume

    def imbalance(u):
        """The net inflow of each cell, which (46) sets against the source."""
        g = first = G @ u
        if K is not None:
            g = iterate(lambda v: v - K @ v, first, None)
        return A @ u + B @ g

    known = np.concatenate([np.zeros(n), exact[n:]])
    phi = iterate(lambda v: imbalance(np.concatenate([v, 0 * exact[n:]])),
                  -source - imbalance(known), splu(A[:, :n].tocsc()).solve)
    error = abs(phi - exact[:n])
    return error.mean(), error.max()


def iterate(product, right, precondition):
    """Solves  product(x) = right  to twelve digits, by generalised conjugate residuals."""
    x, residual, steps, images = 0 * right, right.copy(), [], []
    while np.linalg.norm(residual) > 1e-12 * np.linalg.norm(right):
        assert len(steps) < 500
        step = precondition(residual) if precondition else residual.copy()
        image = product(step)
        for old_step, old_image in zip(steps, images):
            overlap = old_image @ image
            step, image = step - overlap * old_step, image - overlap * old_image
        size = np.linalg.norm(image)
        steps.append(step / size)
        images.append(image / size)
        advance = images[-1] @ residual
        x, residual = x + advance * steps[-1], residual - advance * images[-1]
    return x


def table():
    """The rows of expected.tsv, which has no d1 or d2 for the custom flux on tetrahedra."""
    for mesh, case in MESHES.items():
        grid = Grid(DATA / mesh)
        for name in ("overrelaxed", "custom"):
            for scheme in GRADIENTS:
                if (grid.dim, name) != (3, "custom") or scheme not in ("d1", "d2"):
                    yield (mesh, grid.n, case, name, scheme, *errors(grid, name, scheme))


if __name__ == "__main__":
    print(HEADER)
    for row in table():
        print(*row[:5], *(f"{error:.7e}" for error in row[5:]), sep="\t")
