"""The force on each facet that has a condition, from the weak form itself.

What multiplies ∇v in the form is the total stress, so its normal part is the traction. Where the
velocity is prescribed, the residual for basis function v is ∫ t·v with a better traction t than
that. Each node's correction is shared between the facets that meet there, so that the forces on
neighbouring parts add up. Where the velocity is free, the boundary terms say what t is.
"""

from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from ..arrays import Array
from ..checks import InputError
from ..checks.data import depends_on_position
from ..core.d_points import Points, on_facets
from ..core.h_fields import DATA_DEGREE, DiscreteField
from ..core.i_forms import Term
from ..core.j_assembly import Batch
from ..matrices.operands import trace

if TYPE_CHECKING:
    from ..core.l_solve import System


class Forces:
    """Keeps what the forces are computed from, which is no matrix, until one is asked for.

    `viscosity` is given for the papers' two-field form, whose η (∇u, ∇v) lacks part of the stress.
    """

    def __init__(self, system: "System", x: Array, viscosity: float) -> None:
        self.terms, self.conditions, self.x = system._terms, system.conditions, x
        self.u, self.v = system._symbols[0], system._symbols[len(system.spaces)]
        self.p, self.viscosity = system._symbols[1], viscosity
        self.reactions = system.residual(x)[system.slices["velocity"]]

    def settle(self) -> None:
        """Compute the forces now, and let go of the form."""
        self.__dict__ = {"by_facet": self.by_facet}

    def _tractions(self, term: Term, points: Points) -> Array:
        """A cell term's flux through the boundary, and the part of that which is no stress but
        momentum carried by the fluid: the flux of a uniform motion. (2, c, q, k)"""
        batch, d = Batch(points, [term], self.x), points.mesh.dim
        fluxes = np.zeros((3, len(self.v.gradient.units), *points.weights.shape))
        with np.errstate(all="ignore"), suppress(InputError):  # the correction makes up for a gap
            fluxes[0] = batch.f(term, self.v.gradient)
            if self.u in term.unknowns:
                for k, kept in [(1, self.u), (2, None)]:
                    batch.known |= {s: 0 * batch.known[s] for s in term.unknowns if s is not kept}
                    fluxes[k] = batch.f(term, self.v.gradient)
            both = np.nan_to_num([fluxes[0], fluxes[1] - fluxes[2]], posinf=0, neginf=0)
            both = both.reshape(2, d, -1, *points.weights.shape)[:, :, :d]  # less any hoop slot
            return np.einsum("nkdcq,cqd->ncqk", both, points.outward)
        return np.zeros((2, *points.x.shape))

    @cached_property
    def by_facet(self) -> Array:
        """(f, k), with NaN on the facets that have no condition."""
        conditions, V, mesh = self.conditions, self.u.space, self.u.mesh
        on_boundary = [t for t in self.terms if t.facets is not None and len(t.facets)]
        facets = np.unique(np.concatenate([conditions.facets, *(t.facets for t in on_boundary)]))
        degree = V.base.degree + DATA_DEGREE
        points = on_facets(mesh, facets, degree)
        flux, carried, stated = np.zeros((3, *points.x.shape))  # each (c, q, k)
        for term in self.terms:
            if term.facets is None and self.v.gradient in term.integrand.symbols:
                flux, carried = np.array([flux, carried]) + self._tractions(term, points)
        for term in on_boundary:
            if self.v in term.integrand.symbols:
                there = on_facets(mesh, term.facets, degree)
                f = Batch(there, [term], self.x).f(term, self.v).transpose(1, 2, 0)
                sides = np.bincount(there.facets)[there.facets, None, None]
                stated[np.isin(points.facets, term.facets)] += f / sides
        held = conditions.held[points.facets]  # (c, k)
        traction = np.where(held[:, None], flux, -stated)

        basis = V.base.values(points)
        local = np.einsum("cq,cqk,csq->cks", points.weights, traction + stated, basis)
        dofs = V.dofs[points.cells].reshape(local.shape)
        correction = self.reactions - np.bincount(dofs.ravel(), local.ravel(), V.size)
        touches = V.base.on_facet[mesh.sides(facets)[1]]  # (c, s)
        area = points.weights.sum(axis=1)[:, None, None] * held[:, :, None] * touches[:, None]
        share = area / np.bincount(dofs.ravel(), area.ravel())[dofs].clip(min=1e-300)

        traction = traction - carried + self._transposed(points) + self._pressure(points)
        by_side = np.einsum("cq,cqk->ck", points.weights, traction) + (
            share * correction[dofs]
        ).sum(2)
        if mesh.is_revolved:  # all the way round the axis, where the radial forces cancel
            by_side = by_side * [2 * np.pi, 0]
        forces = np.full((len(mesh.facets), mesh.dim), np.nan)
        forces[facets] = 0
        np.subtract.at(forces, points.facets, by_side)
        return forces

    def _pressure(self, points: Points) -> Array:
        """The traction -p n of a term (∇p, v), which the form has not integrated by parts.

        Beside a term (p, div v), or together with q, it is part of a stabilisation instead.
        """
        p, traction = self.p, np.zeros(points.x.shape)
        if any({p, self.v.gradient} <= set(term.integrand.symbols) for term in self.terms):
            return traction
        for term in self.terms:
            is_momentum = term.facets is None and all(v.space is self.v.space for v in term.tests)
            if is_momentum and {self.v, p.gradient} <= set(term.integrand.symbols):
                D = Batch(points, [term], self.x).D(term, self.v, p.gradient)
                pressure = DiscreteField(p.space, self.x[p.start :][: p.space.size]).at(points)
                traction -= np.einsum("kdcq,cqd,cq->cqk", D, points.outward, pressure)
        return traction

    def _transposed(self, points: Points) -> Array | float:
        """The traction of η ∇uᵀ. With div u = 0 it holds only derivatives along the boundary, so
        it is zero wherever the velocity is a prescribed constant."""
        if not self.viscosity:
            return 0.0
        V, velocities = self.u.space, self.conditions.velocities
        constant = [facets for _, facets, u in velocities if not depends_on_position(u)]
        still = np.isin(points.facets, np.concatenate([[], *constant]))
        varies = ~(still & self.conditions.held[points.facets].all(axis=1))
        u, d = DiscreteField(V, self.x[: V.size]), V.mesh.dim
        if V.mesh.is_revolved:  # even a constant radial velocity stretches the boundary
            varies |= abs(u.at(points)[..., 1]).min(axis=1) > 1e-9 * abs(u.coefficients).max()
        gradient = u.gradient.at(points)
        extra = gradient[..., :d, :d].swapaxes(2, 3) - trace(gradient)[..., None, None] * np.eye(d)
        return self.viscosity * np.einsum("c,cqkd,cqd->cqk", varies, extra, points.outward)
