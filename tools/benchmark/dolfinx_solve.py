"""Solves one part with DOLFINx, and prints its goal. Run by the Python that has DOLFINx.

    dolfinx_solve.py PROBLEM.json MESH.npz DEGREE direct|amg

It is given every advantage: a mesh that is already in arrays, one compiled pair of forms for all
parts, a loose tolerance, and no output file.
"""
import json
import sys

import basix.ufl
import numpy as np
import ufl
from dolfinx import fem, geometry, mesh as meshes
from dolfinx.fem import petsc
from dolfinx.cpp.io import perm_vtk
from mpi4py import MPI

SOLVERS = {"direct": {"ksp_type": "preonly", "pc_type": "cholesky",
                      "pc_factor_mat_solver_type": "mumps"},
           "amg": {"ksp_type": "cg", "ksp_rtol": 1e-7, "pc_type": "hypre",
                   "pc_hypre_boomeramg_coarsen_type": "HMIS", "pc_hypre_boomeramg_P_max": 4,
                   "pc_hypre_boomeramg_interp_type": "ext+i",
                   "pc_hypre_boomeramg_strong_threshold": 0.5}}


def main(problem_path: str, mesh_path: str, degree: str, solver: str) -> None:
    with open(problem_path) as file:
        problem = json.load(file)
    data = np.load(mesh_path)
    dim, cells = int(data["dim"]), data["cells"]
    shape = "triangle" if dim == 2 else "tetrahedron"
    cells = cells[:, perm_vtk(meshes.to_type(shape), cells.shape[1])].astype(np.int64)
    element = basix.ufl.element("Lagrange", shape, int(data["order"]), shape=(dim,),
                                lagrange_variant=basix.LagrangeVariant.equispaced)
    mesh = meshes.create_mesh(MPI.COMM_SELF, cells.copy(), ufl.Mesh(element),
                              problem["scale"] * data["points"][:, :dim])
    space = fem.functionspace(mesh, ("Lagrange", int(degree)))

    constants = fem.functionspace(mesh, ("DG", 0))
    k, source = fem.Function(constants), fem.Function(constants)
    for name, (conductivity, density) in problem["regions"].items():
        inside = data[f"region {name}"][mesh.topology.original_cell_index]
        k.x.array[inside], source.x.array[inside] = conductivity, density

    # Walls 0 and 1 each have a value, or else an inflow of  flux - h u.
    mesh.topology.create_connectivity(dim - 1, dim)
    facets = meshes.exterior_facet_indices(mesh.topology)
    corners = mesh.geometry.input_global_indices[
        meshes.entities_to_geometry(mesh, dim - 1, facets)[:, :dim]]
    numbers = {tuple(face): i for i, face in enumerate(np.sort(corners).tolist())}
    tags, fixed = np.full(len(facets), 2, np.int32), []
    for tag, (name, wall) in enumerate(problem["walls"].items()):
        tags[[numbers[tuple(face)] for face in data[f"wall {name}"].tolist()]] = tag
        if "value" in wall:
            dofs = fem.locate_dofs_topological(space, dim - 1, facets[tags == tag])
            fixed.append(fem.dirichletbc(float(wall["value"]), dofs, space))
    rule = {"quadrature_degree": 2 * int(degree) - 2 + 2 * (int(data["order"]) > 1)}
    ds = ufl.Measure("ds", subdomain_data=meshes.meshtags(mesh, dim - 1, facets, tags))
    u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
    a, b = k * ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx(metadata=rule), source * v * ufl.dx
    for tag, wall in enumerate(problem["walls"].values()):
        a += fem.Constant(mesh, float(wall.get("h", 0))) * u * v * ds(tag)
        b += fem.Constant(mesh, float(wall.get("flux", 0))) * v * ds(tag)

    linear = petsc.LinearProblem(a, b, bcs=fixed, petsc_options_prefix="part",
                                 petsc_options=SOLVERS[solver])
    phi = linear.solve()
    first = next(iter(problem["walls"].values()))
    if "probe" in problem:
        point = np.array([problem["probe"]], float)
        near = geometry.compute_closest_entity(
            geometry.bb_tree(mesh, dim),
            geometry.create_midpoint_tree(mesh, dim, np.arange(len(cells), dtype=np.int32)),
            mesh, point)
        value = phi.eval(point, near)[0]
    elif "value" in first:  # the residual's sum over the wall, which converges as the energy does
        rows = fem.assemble_vector(fem.form(ufl.action(a, phi))).array
        value = rows[fixed[0].dof_indices()[0]].sum()
    else:
        flux, h = (fem.Constant(mesh, float(first[key])) for key in ("flux", "h"))
        value = fem.assemble_scalar(fem.form((flux - h * phi) * ds(0)))
    print(json.dumps({"value": float(value), "unknowns": len(phi.x.array)}))


if __name__ == "__main__":
    main(*sys.argv[1:])
