"""The lid-driven cavity with Taylor-Hood elements, in scikit-fem and in NGSolve."""

import numpy as np
import skfem
from scipy.sparse import block_diag, bmat, csr_matrix
from skfem.helpers import ddot, div, dot, grad, mul


class ScikitFem:
    """As its documentation does it: forms, `condense`, and the default `solve`."""

    def __init__(self, n, viscosity=1.0, intorder=2):
        lines = np.linspace(0, 1, n + 1)
        self.mesh = skfem.MeshTri.init_tensor(lines, lines)
        self.V = skfem.Basis(
            self.mesh, skfem.ElementVector(skfem.ElementTriP2()), intorder=intorder
        )
        self.Q = self.V.with_element(skfem.ElementTriP1())
        A = skfem.BilinearForm(lambda u, v, w: ddot(grad(u), grad(v))).assemble(self.V)
        B = skfem.BilinearForm(lambda u, q, w: div(u) * q).assemble(self.V, self.Q)
        self.K = bmat([[viscosity * A, -B.T], [-B, None]], "csr")
        self.fixed = np.r_[self.V.get_dofs().all(), self.V.N]  # and one pressure
        x, y = self.V.doflocs
        lid = (y == 1) & (x > 0) & (x < 1) & (np.arange(self.V.N) % 2 == 0)
        values = np.r_[lid, np.zeros(self.Q.N)]
        self.x = skfem.solve(*skfem.condense(self.K, 0 * values, values, D=self.fixed))

    def newton(self, fractions):
        """Follow femlite's history: the same iterates, the abandoned ones included."""

        @skfem.LinearForm
        def convection(v, w):
            return (dot(mul(grad(w.u), w.u), v) - dot(mul(grad(v), w.u), w.u)) / 2

        @skfem.BilinearForm
        def derivative(u, v, w):
            first = dot(mul(grad(u), w.u) + mul(grad(w.u), u), v)
            return (first - dot(mul(grad(v), w.u), u) - dot(mul(grad(v), u), w.u)) / 2

        safe = self.x
        for fraction, following in zip(fractions, [*fractions[1:], np.inf], strict=True):
            u = self.V.interpolate(self.x[: self.V.N])
            residual = -self.K @ self.x
            residual[: self.V.N] -= fraction * convection.assemble(self.V, u=u)
            if following == fraction:
                D = block_diag([derivative.assemble(self.V, u=u), csr_matrix((self.Q.N,) * 2)])
                system = skfem.condense((self.K + fraction * D).tocsr(), residual, D=self.fixed)
                self.x = self.x + skfem.solve(*system)
            elif following > fraction:
                safe = self.x
            else:
                self.x = safe
        return self

    def at_vertices(self):
        """u_x, u_y and p."""
        order = np.lexsort(self.mesh.p)
        return np.vstack([self.x[self.V.nodal_dofs], self.x[self.V.N :]])[:, order]


def scikit_fem(n):
    return lambda: ScikitFem(n), ScikitFem.at_vertices


def scikit_fem_newton(n, reynolds, fractions):
    return lambda: ScikitFem(n, 1 / reynolds, intorder=5).newton(fractions), ScikitFem.at_vertices


def ngsolve(method, points, cells, boundary):
    """On two threads. Its mesh and the lid's coefficients are made outside the timing."""
    import netgen.meshing
    import ngsolve as ng

    dim = points.shape[1]
    made = netgen.meshing.Mesh(dim=dim)
    made.AddPoints(points.copy())
    for d, table in (dim, cells), (dim - 1, boundary):
        made.AddElements(d, made.AddRegion("all", dim=d), table.astype(np.int32), base=0)
    mesh = ng.Mesh(made)

    def moves(x):
        return 1.0 * (x[:, 1] == 1) * (np.delete(x, 1, axis=1) % 1 > 0).all(axis=1)

    ends = np.array([[v.nr for v in edge.vertices] for edge in mesh.edges])
    bulge = moves(points[ends].mean(axis=1)) - moves(points)[ends].mean(axis=1)
    lid = np.r_[moves(points), -8 * bulge]  # an edge's function is -1/8 at its midpoint
    ng.SetNumThreads(2)

    def solve():
        with ng.TaskManager():
            return method(ng, mesh, lid)

    return solve, lambda vectors: np.array([v.FV().NumPy()[: len(points)] for v in vectors])


def cholesky(ng, mesh, lid):
    """Sparse Cholesky on the whole matrix."""
    X = ng.VectorH1(mesh, order=2, dirichlet=".*") * ng.H1(mesh, order=1)
    (u, p), (v, q) = X.TnT()
    form = ng.InnerProduct(ng.Grad(u), ng.Grad(v)) - ng.div(u) * q - ng.div(v) * p
    a = ng.BilinearForm((form - 1e-9 * p * q) * ng.dx, symmetric=True).Assemble()
    x = ng.GridFunction(X)
    x.vec.FV().NumPy()[: len(lid)] = lid
    x.vec.data -= a.mat.Inverse(X.FreeDofs(), inverse="sparsecholesky") * (a.mat * x.vec)
    velocity, pressure = x.components
    return [part.vec.Copy() for part in (*velocity.components, pressure)]


def schur(ng, mesh, lid):
    """femlite's iteration, on one scalar factorisation, with no search for spurious modes."""
    V, Q = ng.H1(mesh, order=2, dirichlet=".*"), ng.H1(mesh, order=1)
    (u, v), (p, q) = V.TnT(), Q.TnT()
    A = ng.BilinearForm(ng.grad(u) * ng.grad(v) * ng.dx, symmetric=True).Assemble().mat
    M = ng.BilinearForm(p * q * ng.dx, symmetric=True).Assemble().mat
    Bs = [ng.BilinearForm(ng.grad(u)[k] * q * ng.dx).Assemble().mat for k in range(mesh.dim)]
    inverse = A.Inverse(V.FreeDofs(), inverse="sparsecholesky")
    drives = [inverse @ B.CreateTranspose() for B in Bs]
    first, *others = (B @ drive for B, drive in zip(Bs, drives, strict=True))
    lift = A.CreateColVector()
    lift.FV().NumPy()[:] = lid
    lift.data -= inverse * (A * lift).Evaluate()
    load = (-1 * Bs[0] * lift).Evaluate()
    load.FV().NumPy()[:] -= load.FV().NumPy().mean()
    mass = M.Inverse(inverse="sparsecholesky")
    pressure = ng.solvers.CG(sum(others, first), load, mass, tol=1e-13, printrates=False)
    velocity = [(drive * pressure).Evaluate() for drive in drives]
    velocity[0].data += lift
    return [*velocity, pressure]
