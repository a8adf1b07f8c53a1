"""What a student waits for: the import, each lesson, and a key press in a real browser."""

from statistics import median

from tests.benchmarks.timing import alone, seconds
from tests.browser.driver import LESSONS, jupyterlab


def run():
    imports = median(alone("", "import femlite")[0] for _ in range(7))
    print(f"import femlite: {imports:.2f} s\n")
    print("| lesson | Run All, s | input to new picture, ms |\n| --- | --- | --- |")
    with jupyterlab() as session:
        for path in sorted(LESSONS.glob("*.ipynb")):
            lesson = session.open(path.name)
            whole = seconds(lesson.run_all)
            lab = lesson.labs()[0]
            sliders = [k for k in lab.controls() if lab.control(k).locator(".noUi-handle").count()]
            delay = median(lab.nudge(name) for name in sliders or lab.controls()[:1])
            print(f"| {path.stem} | {whole:.1f} | {1e3 * delay:.0f} |", flush=True)
