"""Time and peak memory, each piece of work in a process of its own."""

import gc
import multiprocessing
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple


class Timed(NamedTuple):
    seconds: float
    peak_mb: float
    answer: Any


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def megabytes(which):
    """VmRSS is this process's resident memory, and VmHWM its peak."""
    return int(re.search(rf"{which}:\s*(\d+)", Path("/proc/self/status").read_text())[1]) / 1e3


def apart(function, *arguments, start="spawn"):
    """Call it in a new process or, with start="fork", in a copy of this one."""
    with ProcessPoolExecutor(1, multiprocessing.get_context(start)) as pool:
        return pool.submit(function, *arguments).result()


def _repeat(side, *arguments):
    solve, answer = side(*arguments)
    times, peak, results = [], 0, []
    while sum(times) < 1.5:
        results.clear()
        if femlite := sys.modules.get("femlite"):
            femlite.clear_cache()
        gc.collect()
        times.append(seconds(lambda: results.append(solve())))
        peak = peak or megabytes("VmHWM")
    return Timed(median(times), peak, answer(results[0]))


def race(*sides, rounds=3):
    """The sides take turns, each time in a new process. One that takes ten seconds runs once.

    A side is (function, *arguments). The function prepares, and returns two more: the work to
    time, and one that takes from the work's result an answer to compare.
    """
    runs = [[] for _ in sides]
    for _ in range(rounds):
        for side, earlier in zip(sides, runs, strict=True):
            if not earlier or earlier[0].seconds < 10:
                earlier.append(apart(_repeat, *side))
    return [sorted(each, key=lambda run: run.seconds)[len(each) // 2] for each in runs]


def heading(*columns):
    row(*columns)
    row(*["---"] * len(columns))


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)
