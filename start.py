"""Set femlite up in a private environment, if that is still to do, and run it.

python start.py              open your copy of the lessons, femlite-lessons, in JupyterLab
python start.py --update     the same, after renewing the lessons that you have not edited
python start.py doctor       check the installation

In the whole project, but not in a hand-out:

python start.py handout DIR  make a folder for students, with no solutions
python start.py demo         serve the lecture demos
python start.py test         run the tests
python start.py lint         run ruff and mypy
python start.py site         build the web site in build/site
python start.py refresh      run the lessons in notebooks and store their outputs

Further arguments go to the program that is run: `python start.py --port 9999`.
"""

import hashlib
import os
import signal
import subprocess
import sys
from importlib import util
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv-femlite"
BIN, PYTHON = ("Scripts", "python.exe") if os.name == "nt" else ("bin", "python")

# For each task: what pip installs, and what Python then runs.
TASKS = {
    "lab": (".", ["-m", "femlite", "lab"]),
    "test": (".[test,teach,docs]", ["-m", "pytest", "-n", "auto", "--maxprocesses=4"]),
    "lint": (".[lint]", ["tools/lint.py"]),
    "site": (".[docs]", ["tools/build_site.py"]),
    "refresh": (".", ["tools/refresh.py"]),
    "demo": (".[teach]", ["-m", "voila", "course/demos"]),
    "doctor": (".", ["-m", "femlite", "doctor"]),
}


def create(environment):
    """Make an empty environment, or say what stands in the way."""
    print("Making a private environment in", environment, flush=True)
    if not subprocess.call([sys.executable, "-m", "venv", "--clear", str(environment)]):
        return
    if util.find_spec("ensurepip") is None:
        sys.exit("That failed. On Debian or Ubuntu, run `sudo apt install python3-venv` first.")
    sys.exit(
        "That failed, for the reason above. Move this folder to a place where you may write, "
        "on the computer's own disk and with 1 GB free, and run this command again."
    )


def prepare(environment, *requirements):
    """Make sure that the environment holds the requirements, the first of them editable."""
    # The record lists this folder and each finished install, and is away while pip works. So an
    # environment without it was interrupted, and one that names another folder has been moved.
    record, python = environment / "installed.txt", environment / BIN / PYTHON
    done = record.read_text("utf-8").splitlines() if record.exists() else []
    if done[:1] != [str(ROOT)] or not python.exists():
        create(environment)
        done = [str(ROOT)]
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    wanted = " ".join([digest, *requirements])
    if wanted in done:
        return
    print("Installing. This needs the network, and can take a few minutes.", flush=True)
    record.unlink(missing_ok=True)
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    status = subprocess.call([*pip, "--no-user", "--editable", *requirements], cwd=ROOT)
    # The install names this folder in UTF-8, which Python 3.11 reads in the locale's encoding:
    # on Windows an accent then hides femlite, or stops Python from starting. ASCII is safe.
    for link in environment.glob("**/site-packages/*femlite.pth"):
        if not link.read_bytes().isascii():
            link.write_text("import sys; sys.path.append(" + ascii(str(ROOT)) + ")\n", "ascii")
    if status == 0:
        done.append(wanted)
    if status >= 0 and len(done) > 1:  # if pip gave up by itself, what worked before still works
        record.write_text("\n".join(done), "utf-8")
    if status:
        sys.exit("The install failed; pip says why above. Mend that, and run this command again.")


def run(environment, arguments):
    """Run the environment's Python as if it were activated, and return its exit status."""
    variables = dict(os.environ, VIRTUAL_ENV=str(environment))
    # With PYTHONPATH a kernel needs no .pth file, which Python skips if macOS has marked it hidden.
    for name, first in (("PATH", environment / BIN), ("PYTHONPATH", ROOT)):
        variables[name] = os.pathsep.join(filter(None, [str(first), os.environ.get(name)]))
    command = [str(environment / BIN / PYTHON), *arguments]
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the program to answer
    child = subprocess.Popen(command, cwd=ROOT, env=variables)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


def check_folder(task):
    """Stop, before anything is installed, if the task cannot work in this folder."""
    if os.pathsep in str(ROOT) and task != "handout":
        name = next(part for part in ROOT.parts if os.pathsep in part)
        sys.exit(
            "Python cannot make an environment under the folder " + repr(name) + ". Rename it "
            "without the " + repr(os.pathsep) + " (which the Finder on a Mac shows as '/')."
        )
    if not (ROOT / "pyproject.toml").is_file():
        sys.exit("start.py needs the files that came with it. Unpack the whole folder first.")
    if task not in ("lab", "doctor") and not (ROOT / "tools").is_dir():
        sys.exit("The task " + repr(task) + " needs the whole project, and this is a hand-out.")


def main(arguments):
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what tells an older Python so
        sys.exit("femlite needs Python 3.11 or newer, and this is " + sys.version.split()[0])
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if not arguments or arguments[0].startswith("-"):
        arguments = ["lab", *arguments]
    task, *further = arguments
    if task not in [*TASKS, "handout"]:
        sys.exit("There is no task " + repr(task) + ".\n\n" + __doc__)
    check_folder(task)
    if task == "handout":  # which needs no install
        return subprocess.call([sys.executable, str(ROOT / "tools" / "handout.py"), *further])
    requirement, command = TASKS[task]
    prepare(ENVIRONMENT, requirement)
    return run(ENVIRONMENT, [*command, *further])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command again to start afresh.")
