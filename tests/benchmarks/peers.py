"""The lid-driven cavity with Taylor-Hood triangles, in scikit-fem and in NGSolve."""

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
        """The points, and u_x, u_y and p there."""
        return self.mesh.p, np.vstack([self.x[self.V.nodal_dofs], self.x[self.V.N :]])


class NGSolve:
    """Sparse Cholesky on two threads. Its mesh is made beforehand, outside the timing."""

    def __init__(self, n):
        from ngsolve.meshes import MakeStructured2DMesh

        self.n, self.mesh = n, MakeStructured2DMesh(quads=False, nx=n, ny=n, flip_triangles=True)
        lid = [e for e in self.mesh.edges if all(self.mesh[v].point[1] == 1 for v in e.vertices)]
        self.lid = [(e, [(v, 0 < self.mesh[v].point[0] < 1) for v in e.vertices]) for e in lid]

    def solve(self):
        import ngsolve as ng

        ng.SetNumThreads(2)
        with ng.TaskManager():
            X = ng.VectorH1(self.mesh, order=2, dirichlet=".*") * ng.H1(self.mesh, order=1)
            (u, p), (v, q) = X.TnT()
            form = ng.InnerProduct(ng.Grad(u), ng.Grad(v)) - ng.div(u) * q - ng.div(v) * p
            a = ng.BilinearForm((form - 1e-9 * p * q) * ng.dx, symmetric=True).Assemble()
            self.x = ng.GridFunction(X)
            for edge, ends in self.lid:  # its edge function is -1/8 at the edge's midpoint
                for vertex, moves in ends:
                    self.x.vec[vertex.nr] = float(moves)
                self.x.vec[X.GetDofNrs(edge)[0]] = -8 * (1 - sum(moves for _, moves in ends) / 2)
            inverse = a.mat.Inverse(X.FreeDofs(), inverse="sparsecholesky")
            self.x.vec.data -= inverse * (a.mat * self.x.vec)
        return self

    def at_vertices(self):
        points = np.array([v.point for v in self.mesh.vertices]).T
        return points, np.vstack([f(self.mesh(*points)).T for f in self.x.components])
