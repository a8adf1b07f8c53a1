"""The diagram of lesson 03: the points and weights of a rule."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

import femlite as fl
from femlite import plots


def weights(*rules: fl.Rule) -> Figure:
    """Rules on the reference triangle, each point with an area in proportion to its weight."""

    def panel(rule: fl.Rule) -> plots.Panel:
        labels = [f"{60 * weight:.3g}/60" for weight in rule.weights]

        def draw(ax: Axes) -> None:
            ax.fill(*rule.cell.vertices.T, facecolor="aliceblue", edgecolor="black")
            ax.scatter(rule.points[:, 0], rule.points[:, 1], s=1500 * abs(rule.weights), zorder=3)
            for (x, y), label in zip(rule.points, labels, strict=True):
                dx, dy = (-0.2, 0) if x == 0 else (0.16, 0.08) if x + y == 1 else (0, -0.15)
                ax.text(x + dx, y + dy, label, ha="center", va="center")

        alt = f"The points of the rule {rule.name} on a triangle, with weights {', '.join(labels)}."
        return plots.diagram(draw, rule.name, window=(-0.6, 1.5, -0.25, 1.1), alt=alt)

    return plots.figure(*map(panel, rules))
