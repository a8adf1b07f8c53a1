"""Set femlite up in a private environment, if that is still to do, and run it.

python start.py           open the lessons in JupyterLab
python start.py test      run the tests
python start.py lint      run ruff and mypy
python start.py site      build the web site in build/site
python start.py refresh   run the lessons and store their outputs
python start.py demo      serve the lecture demos
python start.py doctor    check the installation

Further arguments go to the program that is run: `python start.py --port 9999`.
"""

import hashlib
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv-femlite"
BIN, PYTHON = ("Scripts", "python.exe") if os.name == "nt" else ("bin", "python")

# For each task: what pip installs, and what Python then runs.
TASKS = {
    "lab": (".", ["-m", "femlite", "lab", "notebooks"]),
    "test": (".[test,teach]", ["-m", "pytest", "-n", "auto", "--maxprocesses=4"]),
    "lint": (".[lint]", ["tools/lint.py"]),
    "site": (".[docs]", ["tools/build_site.py"]),
    "refresh": (".", ["tools/refresh.py"]),
    "demo": (".[teach]", ["-m", "voila", "course/demos"]),
    "doctor": (".", ["-m", "femlite", "doctor"]),
}


def prepare(environment, *requirements):
    """Make sure that the environment holds the requirements, the first of them editable."""
    # The record lists this folder and each finished install, and is away while pip works. So an
    # environment without it was interrupted, and one that names another folder has been moved.
    record, python = environment / "installed.txt", environment / BIN / PYTHON
    done = record.read_text("utf-8").splitlines() if record.exists() else []
    if done[:1] != [str(ROOT)] or not python.exists():
        print("Making a private environment in", environment, flush=True)
        if subprocess.call([sys.executable, "-m", "venv", "--clear", str(environment)]):
            sys.exit("That failed. On Debian or Ubuntu, run `sudo apt install python3-venv` first.")
        done = [str(ROOT)]
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes()).hexdigest()
    wanted = " ".join([digest, *requirements])
    if wanted in done:
        return
    print("Installing. This needs the network, and can take a few minutes.", flush=True)
    record.unlink(missing_ok=True)
    pip = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    status = subprocess.call([*pip, "--editable", *requirements], cwd=ROOT)
    if status == 0:
        done.append(wanted)
    if status >= 0 and len(done) > 1:  # if pip gave up by itself, what worked before still works
        record.write_text("\n".join(done), "utf-8")
    if status:
        sys.exit("The install failed; pip says why above. Mend that, and run this command again.")


def run(environment, arguments):
    """Run the environment's Python as if it were activated, and return its exit status."""
    path = str(environment / BIN) + os.pathsep + os.environ.get("PATH", "")
    variables = dict(os.environ, PATH=path, VIRTUAL_ENV=str(environment))
    command = [str(environment / BIN / PYTHON), *arguments]
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the program to answer
    child = subprocess.Popen(command, cwd=ROOT, env=variables)
    signal.signal(signal.SIGTERM, lambda *_: child.terminate())
    return child.wait()


def main(arguments):
    if sys.version_info < (3, 11):  # noqa: UP036 - this script is what tells an older Python so
        sys.exit("femlite needs Python 3.11 or newer, and this is " + sys.version.split()[0])
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    if not arguments or arguments[0].startswith("-"):
        arguments = ["lab", *arguments]
    if arguments[0] not in TASKS:
        sys.exit("There is no task " + repr(arguments[0]) + ".\n\n" + __doc__)
    requirement, command = TASKS[arguments[0]]
    prepare(ENVIRONMENT, requirement)
    return run(ENVIRONMENT, [*command, *arguments[1:]])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit("\nInterrupted. Run the same command again to start afresh.")
