"""Medians of interleaved runs, and peak memory in a fresh process."""

import gc
import json
import subprocess
import sys
import time
from statistics import median

import femlite as fl


def seconds(work):
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def race(ours, theirs, agree, runs=5):
    """Median seconds of each side, taken in turns, once `agree` has accepted their results."""
    agree(ours(), theirs())
    times = [], []
    for _ in range(runs):
        for work, record in zip((ours, theirs), times, strict=True):
            fl.clear_cache()
            gc.collect()
            record.append(seconds(work))
    return median(times[0]), median(times[1])


def alone(setup, statement):
    """Seconds for a statement in a new process, and that process's peak memory in MB."""
    script = f"""
import json, re, time
{setup}
start = time.perf_counter()
{statement}
elapsed = time.perf_counter() - start
peak = re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]
print(json.dumps([elapsed, int(peak) / 1e3]))
"""
    output = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    if output.returncode:
        raise RuntimeError(output.stderr)
    return json.loads(output.stdout.splitlines()[-1])
