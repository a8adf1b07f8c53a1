"""Check what a lesson needs. Each check says what it found, or raises Fault with the cure."""

import json
import re
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from femlite.cli import _lessons

PYTHON = f'"{sys.executable}"'
PIP = f"{PYTHON} -m pip install"
WIDGETS = "@jupyter-widgets/jupyterlab-manager"


class Fault(Exception):
    """What is wrong, and how to mend it."""

    def __init__(self, cause: str, cure: str) -> None:
        super().__init__(f"{cause}\n      To mend it: {cure}")


def _release(version: str) -> tuple[int, ...]:
    return tuple(int(number) for number in re.findall(r"\d+", version)[:3])


def requirements() -> list[tuple[str, str]]:
    """The name and lowest version of each package that femlite always needs."""
    try:
        declared = metadata.requires("femlite") or []
    except metadata.PackageNotFoundError:
        return []
    matches = (re.fullmatch(r"([\w-]+)>=([\d.]+)", line) for line in declared)
    return [(match[1], match[2]) for match in matches if match]


def installed() -> str:
    try:
        version = metadata.version("femlite")
    except metadata.PackageNotFoundError:
        raise Fault("femlite is not installed", f"in its folder, run {PIP} .") from None
    return f"femlite {version} on Python {sys.version.split()[0]} ({sys.executable})"


def package(name: str, lowest: str) -> str:
    cure = f'{PIP} --upgrade "{name}>={lowest}"'
    try:
        version = metadata.version(name)
    except metadata.PackageNotFoundError:
        raise Fault(f"{name} is not installed", cure) from None
    if _release(version) < _release(lowest):
        raise Fault(f"{name} {version} is older than {lowest}", cure)
    try:
        import_module(name)
    except Exception as error:
        cure = f"{PIP} --force-reinstall {name}"
        raise Fault(f"{name} {version} does not import: {error}", cure) from None
    return f"{name} {version}"


def lessons() -> str:
    count = sum(name.suffix == ".ipynb" for name in _lessons.files())
    if not count:
        raise Fault(f"there are no lessons in {_lessons.source()}", "install femlite again")
    return f"{count} lessons"


def kernel() -> str:
    """Start the kernel that the lessons name, and ask it which environment it belongs to."""
    from jupyter_client.manager import run_kernel

    cure = f"{PIP} ipykernel, then {PYTHON} -m ipykernel install --sys-prefix"
    question = "import sys, femlite, ipywidgets; print(ascii(sys.prefix), end='')"
    messages: list[dict] = []
    client: Any  # a BlockingKernelClient, which run_kernel does not declare
    try:
        with run_kernel(kernel_name="python3", stderr=subprocess.DEVNULL) as client:
            reply = client.execute_interactive(question, timeout=60, output_hook=messages.append)
    except Exception as error:
        raise Fault(f"the kernel python3 does not start: {error}", cure) from None
    if reply["content"]["status"] != "ok":
        raise Fault(f"the kernel python3 says: {reply['content']['evalue']}", cure)
    prefix = "".join(m["content"]["text"] for m in messages if m["content"].get("name") == "stdout")
    if prefix != ascii(sys.prefix):
        raise Fault(f"the kernel python3 runs another Python, the one in {prefix}", cure)
    return "the kernel python3 starts, and imports femlite"


def _extension(name: str, requirement: str, lowest: tuple[int, ...]) -> str:
    """The part of a package that runs in the browser must be there, fit, and be switched on."""
    from jupyter_core.paths import jupyter_path
    from jupyterlab_server.config import get_page_config

    cure = f'{PIP} --force-reinstall "{requirement}", then restart JupyterLab'
    folders = jupyter_path("labextensions")
    manifests = (Path(folder, name, "package.json") for folder in folders)
    manifest = next((path for path in manifests if path.is_file()), None)
    if manifest is None:
        raise Fault(f"JupyterLab lacks the extension {name}, so labs would not show", cure)
    version = json.loads(manifest.read_text("utf-8"))["version"]
    if _release(version) < lowest:
        raise Fault(f"the extension in {manifest.parent} is too old ({version})", cure)
    if name in get_page_config(folders)["disabledExtensions"]:
        cure = f"{PYTHON} -m jupyter labextension enable {name}"
        raise Fault(f"the extension {name} is switched off", cure)
    return version


def widgets() -> str:
    version = _extension(WIDGETS, "jupyterlab_widgets>=3", (5,))
    other = _extension("anywidget", "anywidget", ())
    return f"the widget extension {version}, and anywidget's {other}"


def report() -> int:
    """Print one line for each check; return 1 if any failed."""
    packages = [partial(package, *requirement) for requirement in requirements()]
    checks: list[Callable[[], str]] = [installed, *packages, lessons, kernel, widgets]
    faults = 0
    for check in checks:
        try:
            print("ok   ", check(), flush=True)
        except Fault as fault:
            faults += 1
            print("FAULT", fault, flush=True)
        except ImportError as error:
            faults += 1
            print("FAULT", Fault(f"Jupyter is incomplete: {error}", f"{PIP} jupyterlab"))
    print("Mend the first fault, then run this again." if faults else "Everything is in order.")
    return int(faults > 0)
