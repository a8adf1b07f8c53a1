"""What a student waits for: the import, each lesson, and a key press in a real browser."""

import subprocess
import sys
from functools import partial
from statistics import median

from tests.benchmarks.timing import heading, row, seconds
from tests.browser.driver import LESSONS, jupyterlab


def run():
    start = partial(subprocess.run, [sys.executable, "-c", "import femlite"], check=True)
    imports = median(seconds(start) for _ in range(5))
    print(f"import femlite: {imports:.2f} s\n")
    heading("Lesson", "Run All, s", "Key to picture, ms")
    with jupyterlab() as session:
        for path in sorted(LESSONS.glob("*.ipynb")):
            lesson = session.open(path.name)
            whole = seconds(lesson.run_all)
            lab = lesson.labs()[0]
            sliders = [k for k in lab.controls() if lab.control(k).locator(".noUi-handle").count()]
            delay = median(lab.nudge(name) for name in sliders or lab.controls()[:1])
            row(path.stem, f"{whole:.1f}", f"{1e3 * delay:.0f}")
