"""Solutions to the checked exercises of lesson 07, and plausible wrong answers."""


def velocity(x, y):
    return 5 * x**2 * y**2 - x**2 - y**2, 0


more_bubbles = [
    lambda x, y: (0, 0, x * y),
    lambda x, y: (0, 0, x**2),
    lambda x, y: (0, 0, y**2),
    lambda x, y: (x * y**2, 0, 0),
    lambda x, y: (0, x**2 * y, 0),
]

SOLUTIONS = {"07.1": velocity, "07.2": more_bubbles}

WRONG = {
    "07.1": [
        (lambda x, y: (-y, x), "rigid motion"),
        (lambda x, y: (x**3, 0), "biquadratic"),
        (lambda x, y: (x, y), "mean zero"),
        (lambda x, y: (x**2 * (5 * y**2 - 1) / 5, 0), "function of y"),
        (lambda x, y: (x**2 * y**2 - y**2 / 5, 0), "first two entries"),
    ],
    "07.2": [
        (more_bubbles[:1], "At r = 100"),
        ([more_bubbles[k] for k in (0, 1, 4)], "At r = 0.01"),
        ([*more_bubbles, lambda x, y: (x**2, 0, 0)], "at most five"),
    ],
}
