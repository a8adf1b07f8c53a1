"""Solutions to the checked exercises of lesson 14, and plausible wrong answers."""

from scipy.sparse.linalg import spsolve

from femlite.forms import div, grad, inner


def stokes(u, p, v, q):
    return inner(grad(u), grad(v)) - inner(p, div(v)) - inner(div(u), q)


def brinkman(u, p, v, q):
    return stokes(u, p, v, q) + 50 * inner(u, v)


def euler(old, dt):
    return lambda u, p, v, q: inner(u - old, v) / dt + stokes(u, p, v, q)


def chord(system, x, steps):
    free = system.free
    K = system.matrix(x)[free][:, free]
    for _ in range(steps):
        x[free] -= spsolve(K, system.residual(x)[free])
    return x


def newton(system, x, steps):
    for _ in range(steps):
        x = chord(system, x, 1)
    return x


SOLUTIONS = {"14.1": brinkman, "14.2": euler, "14.3": chord}

WRONG = {
    "14.1": [
        (stokes, "Nothing resists"),
        (lambda u, p, v, q: stokes(u, p, v, q) - 50 * inner(u, v), "with a plus"),
        (lambda u, p, v, q: stokes(u, p, v, q) + inner(u, v), "but yours is 1"),
        (lambda u, p, v, q: stokes(u, p, v, q) + 50 * inner(u, u), "no test function"),
        (lambda u, p, v, q: brinkman(u, -p, v, q), "wrong sign"),
        (lambda u, p, v, q: inner(grad(u), grad(v)) + 50 * inner(u, v), "equation is missing"),
    ],
    "14.2": [
        (lambda old, dt: euler(0 * old, dt), "not used"),
        (lambda old, dt: euler(-old, dt), "keep its speed"),
        (lambda old, dt: euler(old, 1 / dt), "Divide"),
    ],
    "14.3": [
        (newton, "30 times"),
        (lambda system, x, steps: chord(system, x, 1), "anew at each step"),
        (lambda system, x, steps: 0 * x, "Update only"),
    ],
}
