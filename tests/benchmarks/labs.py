"""Each lab: one step of each control, its slowest position, and its memory after many changes."""

import gc
import io
import os
import random
import warnings
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import product
from statistics import median

import matplotlib
import matplotlib.pyplot as plt

import femlite as fl
from femlite import labs
from tests.benchmarks.peers import ScikitFem
from tests.benchmarks.timing import apart, heading, megabytes, row, seconds

matplotlib.use("agg")


def baseline():
    """A lab written the usual way: a 16 x 16 solve, and a new three-panel figure."""
    peer = ScikitFem(16)
    points, fields = peer.mesh.p, [*peer.x[peer.V.nodal_dofs], peer.x[peer.V.N :]]
    figure, axes = plt.subplots(1, 3, figsize=(10, 3.3), dpi=100, layout="constrained")
    for axis, field in zip(axes, fields, strict=True):
        figure.colorbar(axis.tripcolor(*points, peer.mesh.t.T, field, shading="gouraud"))
    figure.savefig(io.BytesIO(), format="png")
    plt.close(figure)


def positions(widget):
    """Every value that a control offers. For tick boxes, those that one click gives, and all."""
    if widget.disabled:
        return []
    if hasattr(widget, "step"):
        count = round((widget.max - widget.min) / widget.step)
        return [widget.min + k * widget.step for k in range(count + 1)]
    if not hasattr(widget, "options"):
        return [False, True]
    values = [option[1] if isinstance(option, tuple) else option for option in widget.options]
    if hasattr(widget, "index"):
        return values
    clicks = [tuple(v for v in values if (v in widget.value) != (v == k)) for k in values]
    return [widget.value, *filter(None, clicks), tuple(values)]


def neighbour(widget):
    values = positions(widget)
    if hasattr(widget, "step"):
        k = round((widget.value - widget.min) / widget.step)
    else:
        k = values.index(widget.value)
    return values[k + 1 if k + 1 < len(values) else k - 1]


def one_step(name, control):
    lab = labs.ALL[name]()
    value = neighbour(lab.controls[control])
    return seconds(lambda: lab.set(**{control: value}))


def forked(function, *arguments):
    """Run in a copy of this process, so that nothing it caches is there for the next run."""
    gc.freeze()  # or a collection there would copy every page that holds an object
    return apart(function, *arguments, start="fork")


def live_controls(name):
    return [k for k, widget in labs.ALL[name]().controls.items() if len(positions(widget)) > 1]


def slowest(name):
    """Each control's options or ends, from the defaults and with all sliders at their tops."""
    lab, worst = labs.ALL[name](), 0.0
    sliders = [k for k, w in lab.controls.items() if hasattr(w, "continuous_update")]
    for control, end in product(lab.controls, [False, True]):
        lab.reset()
        for slider in sliders * end:
            for value in positions(lab.controls[slider])[-1:]:
                worst = max(worst, seconds(lambda k=slider, v=value: lab.set(**{k: v})))
        values = positions(lab.controls[control])
        for value in values[:1] + values[-1:] if control in sliders else values:
            worst = max(worst, seconds(lambda k=control, v=value: lab.set(**{k: v})))
    return worst


def resident():
    gc.collect()
    return megabytes("VmRSS")


def growth(name):
    """MB gained, from the lab's opening, over 60 moves of a random control to a random value."""
    lab, rng = labs.ALL[name](), random.Random(0)
    before, moves = resident(), 0
    while moves < 60:
        control = rng.choice(list(lab.controls))
        if values := [v for v in positions(lab.controls[control]) if v != lab.values[control]]:
            lab.set(**{control: rng.choice(values)})
            moves += 1
    return resident() - before


def run():
    warnings.simplefilter("ignore", fl.SpuriousModeWarning)
    baseline()
    fl.problems.polynomial_cavity()  # sympy is loaded when a lab opens, not when a control moves
    heading("Lab", "Median step, ms", "Longest step, ms", "Slowest position, s")
    usual, typical, longest = [], {}, {}
    for name in labs.ALL:
        usual.append(min(seconds(baseline) for _ in range(2)))  # the first pays for the forks
        controls = forked(live_controls, name)
        steps = [median(forked(one_step, name, k) for _ in range(3)) for k in controls]
        typical[name], longest[name] = median(steps), max(steps)
        worst = forked(slowest, name)
        row(name, f"{1e3 * typical[name]:.0f}", f"{1e3 * longest[name]:.0f}", f"{worst:.2f}")
    usual = median(usual)
    print(f"\nThe usual way: {1e3 * usual:.0f} ms. As shares of that:")
    print(f"The median lab: {median(typical.values()) / usual:.3f}")
    for name in sorted(longest, key=longest.get)[-4:]:
        print(f"{name}: median {typical[name] / usual:.2f}, longest {longest[name] / usual:.2f}")


def run_memory():
    """Two labs at a time, since nothing is timed."""
    heading("Lab", "Growth, MB")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    with ThreadPoolExecutor(2) as pool:
        for name, gained in zip(labs.ALL, pool.map(partial(apart, growth), labs.ALL), strict=True):
            row(name, f"{gained:.0f}")
    del os.environ["OPENBLAS_NUM_THREADS"]
