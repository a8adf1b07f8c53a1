"""Lesson 13: solutions of the checked exercises, and plausible wrong answers."""

import femlite as fl

# 13.2. The parabola c (1 - y²) is zero on the wall and level on the axis. Its flux is 2c / 3.
profile = lambda x, y: (1.5 * (1 - y**2), 0)
half_channel = fl.Problem(
    velocity={"left": profile, "bottom": (None, 0)},
    traction={"right": (0, 0)},
)

# 13.3. Q2 without x²y², and without the node at the centre.
nodes = [(-1, -1), (1, -1), (1, 1), (-1, 1), (0, -1), (1, 0), (0, 1), (-1, 0)]
serendipity = fl.Element(
    "S2", "quad", lambda x, y: [1, x, y, x**2, x * y, y**2, x**2 * y, x * y**2], nodes
)

SOLUTIONS = {"13.2": half_channel, "13.3": serendipity}


def changed(**velocity):
    return fl.Problem(velocity=half_channel.velocity | velocity, traction=half_channel.traction)


def with_last(polynomials):
    return fl.Element("S2", "quad", lambda x, y: [1, x, y, x * y, *polynomials(x, y)], nodes)


WRONG = {
    "13.2": [
        (changed(bottom=(0, 0)), "line of symmetry, not a wall"),
        (changed(bottom=(None, None)), "crosses the line of symmetry"),
        (changed(left=lambda x, y: (1 - y**2, 0)), "flux through the inlet is 0.667"),
        (changed(left=lambda x, y: (6 * y * (1 - y), 0)), "not the developed one"),
        (fl.Problem(velocity=half_channel.velocity | {"right": profile}), "should be open"),
        (fl.Problem(velocity=half_channel.velocity), "The solver refuses it"),
    ],
    "13.3": [
        (fl.element("Q2", "quad"), "It has 9 nodes"),
        (with_last(lambda x, y: [x**2, x**2 * y**2, x**2 * y, x * y**2]), "does not hold y²"),
        (with_last(lambda x, y: [x**2, y**2, x**2 * y + x**3, x * y**2]), "of degree 2"),
        (fl.Element("S2", "quad", serendipity.polynomials, nodes, mapped=False), "mapped=False"),
    ],
}
