"""Solutions to the checked exercises of lesson 10, and plausible wrong answers."""

import numpy as np

from femlite.forms import div, inner, strain


def material(young, poisson):
    eta = young / (2 * (1 + poisson))
    beta = (1 - 2 * poisson) / (2 * poisson * eta)
    return eta, beta


def whole_stress(flow, x, y):
    solvent = 2 * (1 - flow.alpha) * flow.problem.viscosity * flow.velocity.strain(x, y)
    return flow.stress(x, y) + solvent - flow.pressure(x, y) * np.eye(2)


def through_lambda(young, poisson):
    mu = young / (2 * (1 + poisson))
    return mu, 1 / (2 * mu * poisson / (1 - 2 * poisson))


def from_the_strain_alone(flow, x, y):
    viscous = 2 * flow.problem.viscosity * flow.velocity.strain(x, y)
    return viscous - flow.pressure(x, y) * np.eye(2)


def rescaled(u, p, sigma, v, q, tau, eta, alpha, beta):
    constitutive = inner(sigma, tau) - 2 * eta * inner(strain(u), tau)
    solvent = 2 * (1 - alpha) * eta * inner(strain(u), strain(v))
    momentum = alpha * inner(sigma, strain(v)) + solvent - inner(p, div(v))
    mass = inner(div(u), q) + beta * inner(p, q)
    return constitutive + momentum + mass


def rescaled_plus(slip):
    def form(u, p, sigma, v, q, tau, eta, alpha, beta):
        added = slip(u=u, p=p, sigma=sigma, v=v, q=q, tau=tau, eta=eta, alpha=alpha, beta=beta)
        return rescaled(u, p, sigma, v, q, tau, eta, alpha, beta) + added

    return form


SOLUTIONS = {"10.1": material, "10.2": whole_stress, "10.5": rescaled}

WRONG = {
    "10.1": [
        (lambda young, nu: (young, material(young, nu)[1]), "shear modulus"),
        (lambda young, nu: (material(young, nu)[0], (1 - 2 * nu) / (2 * nu)), "only for μ = 1"),
        (lambda young, nu: (material(young, nu)[0], 1 / material(young, nu)[1]), "reciprocal"),
        (through_lambda, "λ is infinite"),
    ],
    "10.2": [
        (lambda flow, x, y: flow.stress(x, y) - flow.pressure(x, y), "times the identity"),
        (lambda flow, x, y: flow.stress(x, y) - flow.pressure(x, y) * np.eye(2), "solvent's share"),
        (
            lambda flow, x, y: 2 * flow.velocity.strain(x, y) - flow.pressure(x, y) * np.eye(2),
            "viscosity is 4",
        ),
        (from_the_strain_alone, "only the projection"),
    ],
    "10.5": [
        (
            rescaled_plus(lambda sigma, v, alpha, **_: (1 - alpha) * inner(sigma, strain(v))),
            "needs α σ",
        ),
        (
            rescaled_plus(lambda u, tau, alpha, **_: 2 * (1 - alpha) * inner(strain(u), tau)),
            "line with τ",
        ),
        (rescaled_plus(lambda p, q, beta, **_: -beta * inner(p, q)), "term with β"),
        (lambda u, p, sigma, v, q, tau, *_: inner(sigma - 2 * strain(u), tau), "the solver says"),
    ],
}
