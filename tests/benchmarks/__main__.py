"""Run the benchmarks, on Linux: python -m tests.benchmarks [PART ...]"""

import sys
import time
from importlib import import_module

PARTS = {
    "solvers": ("solvers", "run"),
    "scaling": ("scaling", "run"),
    "labs": ("labs", "run"),
    "memory": ("labs", "run_memory"),
    "notebooks": ("notebooks", "run"),
}

if unknown := set(sys.argv[1:]) - set(PARTS):
    sys.exit(f"There is no benchmark {', '.join(unknown)}. The choices are {', '.join(PARTS)}.")
for part in sys.argv[1:] or PARTS:
    print(f"\n## {part}\n", flush=True)
    module, function = PARTS[part]
    start = time.perf_counter()
    getattr(import_module(f"tests.benchmarks.{module}"), function)()
    print(f"\nThis part took {time.perf_counter() - start:.0f} s.", flush=True)
