"""Run a lab through its positions, and write down what it shows for docs/static/lab.js."""

import functools
import hashlib
import io
import json
import shutil
from importlib.metadata import version
from pathlib import Path
from typing import Any

from PIL import Image

import femlite
from femlite import atomic
from femlite.labs import Lab
from tools.site.controls import Controls, Values, key
from tools.site.prompts import Entry, opened

DENSITY = 1.5  # a lab is 1000 pixels wide, and a page gives it about 750
LIBRARY = Path(femlite.__file__).parent


def digest(content: str | bytes) -> str:
    data = content.encode() if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:16]


@functools.cache
def _code() -> str:
    files = [*sorted(LIBRARY.rglob("*.*")), Path(__file__)]
    return "".join(digest(p.read_bytes()) for p in files if p.is_file() and p.suffix != ".pyc")


def edition(source: str) -> str:
    """A digest of all that a lab's pictures may depend on."""
    packages = [version(name) for name in ("numpy", "scipy", "matplotlib", "pillow", "sympy")]
    return digest(json.dumps([source, packages, _code()]))


def webp(picture: Image.Image, folder: Path) -> str:
    """Store a picture under a name that its content gives it."""
    stream = io.BytesIO()
    picture.convert("RGB").save(stream, "webp", quality=85, method=2)
    name = f"{digest(stream.getvalue())}.webp"
    with atomic.replacing(folder / name) as scratch:
        scratch.write_bytes(stream.getvalue())
    return name


def _shown(lab: Lab, values: Values, study: bool, folder: Path) -> dict[str, Any]:
    lab.set(**values)
    if study:
        lab.run_study()
    page, picture = lab._page, Image.open(io.BytesIO(lab.png))
    return {
        "picture": webp(picture, folder),
        "size": picture.size,
        "alt": page.companion.picture[1],
        "numbers": page.numbers.value,  # these two are HTML, in which the lab has escaped its text
        "words": page.words.value,
        "code": lab.code,
    }


def record(source: str, prompts: list[list[Entry]], cache: Path, script: Path) -> tuple[int, int]:
    """Write a lab's script, and its pictures beside it. Returns how many states it has, and how
    many of those were not in the cache.
    """
    folder, fresh = cache / edition(source), 0
    folder.mkdir(parents=True, exist_ok=True)
    with opened(source) as lab:
        controls = Controls(lab, prompts)
        data = {
            "title": lab.title,
            "controls": controls.table(),
            "opening": controls.labels(controls.opening),
            "study": lab._study and {"label": lab._study.label, "takes": controls.studied},
            "prompts": controls.buttons(),
        }
        lab._page.companion.density = DENSITY
        states: dict[str, Any] = {}
        studies: dict[str, Any] = {}
        for values, study in controls.positions():
            name = key(controls.labels(values, study))
            kept = folder / f"{digest(f'{name} {study}')}.json"
            if not kept.exists():
                try:
                    atomic.write(kept, json.dumps(_shown(lab, values, study, folder)))
                except Exception as error:
                    raise RuntimeError(f"The lab {lab.name} failed at {name}: {error}") from error
                fresh += 1
            (studies if study else states)[name] = json.loads(kept.read_text("utf-8"))
    for state in [*states.values(), *studies.values()]:
        shutil.copyfile(folder / state["picture"], script.with_name(state["picture"]))
    # A script, since a page that was opened from a disk may not fetch a file.
    everything = json.dumps(data | {"states": states, "studies": studies}, separators=(",", ":"))
    script.write_text(f"femliteLab({json.dumps(script.stem)}, {everything});\n", "utf-8")
    return len(states) + len(studies), fresh
