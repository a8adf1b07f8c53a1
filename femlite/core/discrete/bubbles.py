"""Ruas's stress elements: continuous symmetric tensors, enriched with bubble tensors."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from ..arrays import Array
from ..checks import InputError, expect, whole
from ..geometry.cells import QUAD
from ..geometry.points import Points
from ..geometry.quadrature import gauss
from .elements import Element, Polynomials, degree_of, tabulate


class StressElement:
    """`base` in every component, and φ times each of `bubbles`, where φ = (1 - x²)(1 - y²)/4.

    A bubble is a function of x and y on [-1, 1]² that returns the components (xx, yy, xy).
    """

    def __init__(self, name: str, base: Element, bubbles: Iterable[Polynomials]) -> None:
        expect(base, Element, "base", "fl.element('Q1', 'quad')")
        expect(bubbles, Iterable, "bubbles", "[lambda x, y: (1, -1, 0)]")
        self.name, self.base, self.bubbles = str(name), base, tuple(bubbles)
        if base.cell is not QUAD:
            raise InputError("Bubble tensors live on quadrilaterals: use a base such as Q1.")
        self.cell, self.pieces = QUAD, base.pieces
        degrees = [2 + degree_of(bubble, QUAD, "A bubble") for bubble in self.bubbles]
        self.degree = max([base.degree, *degrees])
        if any(len(bubble(0.5, 0.5)) != 3 for bubble in self.bubbles):
            raise InputError("A bubble must return three components, (xx, yy, xy).")

        x = gauss(QUAD, 2 * self.degree, self.pieces).points
        known = np.kron(base.basis(x).T, np.eye(3))  # (i, q and k)
        for k, bubble in enumerate(self.components(x)):
            known = np.vstack([known, bubble.ravel()])
            if np.linalg.matrix_rank(known) < len(known):
                raise InputError(
                    f"Bubble {k} of {name} (counting from 0) adds nothing: it is a combination "
                    "of the tensors before it. Leave it out or change it."
                )

    def __repr__(self) -> str:
        return f"<StressElement {self.name}: {self.base.name} and {len(self.bubbles)} bubbles>"

    def without(self, *numbers: int) -> "StressElement":
        """The same element less some of its bubbles, counted from 0."""
        if any(whole(k, "A bubble's number", 0) >= len(self.bubbles) for k in numbers):
            raise InputError(f"{self.name} has the bubbles 0 to {len(self.bubbles) - 1} only.")
        kept = [bubble for k, bubble in enumerate(self.bubbles) if k not in numbers]
        return StressElement(f"{self.name} without {', '.join(map(str, numbers))}", self.base, kept)

    def components(self, x: Array) -> Array:
        """(xx, yy, xy) of each bubble at reference points x[..., q, d]. (..., i, q, 3)"""
        phi = (1 - x[..., :1] ** 2) * (1 - x[..., 1:] ** 2) / 4
        listed = [phi * tabulate(bubble, x) for bubble in self.bubbles]
        return np.stack(listed, axis=-3) if listed else np.zeros((*x.shape[:-2], 0, x.shape[-2], 3))

    def values(self, points: Points) -> Array:
        """A bubble follows its cell: σ = T σ̂ Tᵀ, T the unit tangents at the centre. (c,i,q,d,e)"""
        J = points.centres.jacobian[:, 0]
        s, t = np.moveaxis(J / np.linalg.norm(J, axis=1, keepdims=True), 2, 0)  # each (c, d)
        pairs = [(s, s), (t, t), (s, t), (t, s)]
        ss, tt, st, ts = ((a[:, :, None] * b[:, None, :]).reshape(-1, 4) for a, b in pairs)
        hat = self.components(points.reference)  # (c, i, q, 3)
        turned = hat.reshape(len(hat), -1, 3) @ np.stack([ss, tt, st + ts], axis=1)
        return turned.reshape(len(J), *hat.shape[1:3], 2, 2)

    def plot(self, **options: Any) -> Any:
        """A picture of the bubbles."""
        from femlite.plots import plot_basis

        return plot_basis(self, **options)
