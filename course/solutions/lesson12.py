"""Solutions to the checked exercises of lesson 12, and plausible wrong answers."""


def recovered_slope(left, middle, right, h, x):
    return (right - left) / (2 * h) + x * (left - 2 * middle + right) / h**2


SOLUTIONS = {"12.1": recovered_slope, "12.2": 14}

WRONG = {
    "12.1": [
        (lambda left, middle, right, h, x: (right - left) / h, "2h apart"),
        (lambda left, middle, right, h, x: (right - left) / (2 * h), "varies with x"),
        (lambda *data: recovered_slope(*data[:4], data[4] / 2), "half as fast"),
        (lambda *data: recovered_slope(*data[:4], data[4] * data[3]), "divided by h²"),
    ],
    "12.2": [(12, "still 0.304"), (13, "even"), (16, "coarser mesh")],
}
