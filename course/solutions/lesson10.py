"""Solutions to the checked exercises of lesson 10, and plausible wrong answers."""

import numpy as np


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


SOLUTIONS = {"10.1": material, "10.2": whole_stress}

WRONG = {
    "10.1": [
        (lambda young, nu: (young, material(young, nu)[1]), "shear modulus"),
        (lambda young, nu: (material(young, nu)[0], (1 - 2 * nu) / (2 * nu)), "only for μ = 1"),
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
}
