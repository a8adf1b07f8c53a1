"""Solutions to the checked exercises of lesson 15, and plausible wrong answers."""

from femlite.forms import grad, strain


def stretching(g, lam):
    return 2 * g / (1 - 2 * lam * g), -2 * g / (1 + 2 * lam * g)


def giesekus(u, sigma):
    L = grad(u)
    convected = grad(sigma) @ u - L @ sigma - sigma @ L.T
    return sigma + 0.5 * convected + 0.2 * 0.5 * sigma @ sigma - 2 * strain(u)


def with_more(term):
    return lambda u, sigma: giesekus(u, sigma) + term(u, sigma, grad(u))


SOLUTIONS = {"15.1": stretching, "15.2": giesekus, "15.3": 0.143}

WRONG = {
    "15.1": [
        (lambda g, lam: (g, -g), "At λ = 0"),
        (lambda g, lam: (2 * g, -2 * g), "Newtonian"),
        (lambda g, lam: stretching(g, lam / 2), "Both"),
        (lambda g, lam: stretching(g, -lam), "sign"),
        (lambda g, lam: (stretching(g, lam)[0], -stretching(g, lam)[0]), "one with −g"),
    ],
    "15.2": [
        (lambda u, sigma: u, "Return a tensor"),
        (with_more(lambda u, s, L: 2 * strain(u)), "three-field law"),
        (with_more(lambda u, s, L: -0.5 * grad(s) @ u), "carries"),
        (with_more(lambda u, s, L: 0.5 * (L - L.T) @ s), "transpose"),
        (with_more(lambda u, s, L: L @ s + s @ L.T), "Subtract both"),
        (with_more(lambda u, s, L: 0.1 * s @ s), "yours is 0.2"),
        (with_more(lambda u, s, L: 0.1 * (s * s - s @ s)), "with `@`"),
        (with_more(lambda u, s, L: L @ L), "does not have"),
    ],
    "15.3": [(0.1, "go higher"), (0.22, "scheme='galerkin'"), (1.1, "brackets")],
}
