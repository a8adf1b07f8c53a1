"""Solutions to the checked exercises of lesson 06, and plausible wrong answers."""

import femlite as fl


def moment(i, j):
    if i % 2 or j % 2:
        return 0
    return 4 / ((i + 1) * (i + 3) * (j + 1) * (j + 3))


# The twelve strains at r = 1, some of them scaled.
my_bubbles = [
    lambda x, y: (0, 0, 1),
    lambda x, y: (0, 0, x),
    lambda x, y: (0, 0, y),
    lambda x, y: (4 * x * y, 0, x**2),
    lambda x, y: (0, 4 * x * y, y**2),
    lambda x, y: (1, -1, 0),
    lambda x, y: (x, -x, 0),
    lambda x, y: (y, -y, 0),
    lambda x, y: (3 * y**2 - 1, 3 * x**2 - 1, 6 * x * y),
    lambda x, y: (y**2, -(x**2), 0),
    lambda x, y: (2 * x - 6 * x * y**2, 0, -3 * x**2 * y),
    lambda x, y: (0, 2 * y - 6 * x**2 * y, -3 * x * y**2),
]


def times_phi(bubble):
    return lambda x, y: tuple((1 - x**2) * (1 - y**2) / 4 * entry for entry in bubble(x, y))


SOLUTIONS = {"06.1": moment, "06.2": my_bubbles, "06.3": (0, 4, 6)}

WRONG = {
    "06.1": [
        (lambda i, j: 4 * moment(i, j), "factor 1/4"),
        (lambda i, j: 4 / ((i + 1) * (i + 3) * (j + 1) * (j + 3)), "odd function"),
        (lambda i, j: 1 / ((i + 1) * (j + 1)), "Integrate"),
    ],
    "06.2": [
        (fl.element("T12").bubbles, "constant is 0.185"),
        (my_bubbles[:11], "not 11"),
        ([times_phi(b) for b in my_bubbles], "hold φ already"),
        ([*my_bubbles[:11], lambda x, y: (0, 0, x**3)], "only 11"),
        ([*my_bubbles[:11], my_bubbles[0]], "adds nothing"),
    ],
    "06.3": [
        ((0, 1, 2), "falls to 0.093. Bubble 1 is missed"),
        ((0, 2, 4), "stand in for each other"),
        ((4, 4, 6), "different"),
    ],
}
