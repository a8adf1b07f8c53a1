"""Solutions to the checked exercises of lesson 11, and plausible wrong answers."""


def macro_coefficients(m1, m2, m3, m4):
    amplitude = (m1 - m2 + m3 - m4) / 4
    q1, q2, q3 = m1 - amplitude, m2 + amplitude, m3 - amplitude
    return q2, q1 - q2, q3


def bilinear(m1, m2, m3, m4):
    a = (m1 + m2 + m3 + m4) / 4
    return a, (m2 + m3 - m1 - m4) / 2, (m3 + m4 - m1 - m2) / 2, m1 - m2 + m3 - m4


SOLUTIONS = {"11.1": macro_coefficients, "11.2": bilinear}

WRONG = {
    "11.1": [
        (lambda m1, m2, m3, m4: ((m1 + m2) / 2, (m1 + m4) / 2, (m3 + m4) / 2), "μ₁ alone"),
        (lambda m1, m2, m3, m4: (m2, m1 - m2, m3), "checkerboard away first"),
    ],
    "11.2": [
        (lambda *m: [c / k for c, k in zip(bilinear(*m), (1, 2, 2, 4))], "Look at b"),
        (lambda *m: (*bilinear(*m)[:3], 0), "Look at d"),
    ],
}
