"""What the labs on Zhou's paper share."""

from femlite.labs import Slider

LOCKING = "Q1/P1disc/Q0"  # on rectangles, the plain displacement method
ALPHAS = [0.0, 0.1, 0.5, 0.9, 0.99, 0.999, 0.9999, 1.0]
POISSON = [0.1, 0.3, 0.4, 0.49, 0.499, 0.4999, 0.499999, 0.5]


def alpha_slider(default: float = 0.5) -> Slider:
    return Slider("α", {f"{alpha:g}": alpha for alpha in ALPHAS}, default=default)


def poisson_slider(default: float) -> Slider:
    return Slider("Poisson's ratio", {f"{nu:g}": nu for nu in POISSON}, default=default)
