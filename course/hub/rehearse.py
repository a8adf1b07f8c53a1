"""Rehearse a class on this machine: ``python course/hub/rehearse.py [--students 10]``.

A real hub starts on loopback with jupyterhub_config.py. Each made-up student gets a server, pulls
the lessons with nbgitpuller and runs one of them, all at once. The script prints the time and the
memory this took, and stops everything. Logins are off and no Unix account is made: the servers run
as you, in a temporary folder. Linux only.
"""

import argparse
import json
import secrets
import socket
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from pathlib import Path

import nbformat
import psutil
import requests
import websocket
from jupyter_client.session import Session

TOKEN = secrets.token_hex(16)
HEADERS = {"Authorization": f"token {TOKEN}"}
PATIENCE = 600  # seconds
CONFIG = """
load_subconfig({config!r})
c.JupyterHub.bind_url, c.JupyterHub.hub_bind_url, c.ConfigurableHTTPProxy.api_url = {urls!r}
c.JupyterHub.authenticator_class = "null"
c.JupyterHub.spawner_class = "simple"
c.SimpleLocalProcessSpawner.home_dir_template = {homes!r}
c.Spawner.args = [*c.Spawner.args, "--allow-root"]
c.JupyterHub.services = [{{"name": "rehearsal", "api_token": {token!r}}}]
scopes = ["admin:users", "admin:servers", "access:servers"]
c.JupyterHub.load_roles = [{{"name": "rehearsal", "services": ["rehearsal"], "scopes": scopes}}]
"""


def ask(method: str, url: str, **options) -> requests.Response:
    reply = requests.request(method, url, headers=HEADERS, timeout=PATIENCE, **options)
    reply.raise_for_status()
    return reply


def free_urls(count: int) -> list[str]:
    with ExitStack() as stack:
        held = [stack.enter_context(socket.create_server(("127.0.0.1", 0))) for _ in range(count)]
        return [f"http://127.0.0.1:{one.getsockname()[1]}" for one in held]


def publish(folder: Path) -> None:
    """Make the repository that the class pulls from, as the lecturer does."""
    subprocess.run([sys.executable, "-m", "femlite", "copy", folder], check=True)
    git = ["git", "-C", folder, "-c", "user.name=Lecturer", "-c", "user.email=lecturer@localhost"]
    for step in (["init", "-qb", "main"], ["add", "."], ["commit", "-qm", "Lessons"]):
        subprocess.run([*git, *step], check=True)


@contextmanager
def running_hub(folder: Path) -> Iterator[tuple[str, psutil.Process]]:
    urls, config = free_urls(3), str(Path(__file__).resolve().with_name("jupyterhub_config.py"))
    text = CONFIG.format(config=config, urls=urls, homes=f"{folder}/{{username}}", token=TOKEN)
    (folder / "rehearsal.py").write_text(text)
    with (folder / "log").open("w") as log:
        command = [sys.executable, "-m", "jupyterhub", "-f", "rehearsal.py"]
        hub = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
    try:
        deadline = time.monotonic() + 120
        while hub.poll() is None and time.monotonic() < deadline:
            with suppress(requests.RequestException):
                ask("GET", f"{urls[0]}/hub/api/users")
                break
            time.sleep(0.5)
        yield urls[0], psutil.Process(hub.pid)
    except Exception:
        print("The hub's log ends:\n" + (folder / "log").read_text()[-3000:], file=sys.stderr)
        raise
    finally:
        hub.terminate()
        hub.wait()


def arrive(url: str, repository: Path, student: str) -> None:
    """Start the student's server, and follow the nbgitpuller link."""
    ask("POST", f"{url}/hub/api/users/{student}")
    ask("POST", f"{url}/hub/api/users/{student}/server")
    ask("GET", f"{url}/hub/api/users/{student}/server/progress")  # ends when the server is up
    link = {"repo": repository.as_uri(), "branch": "main"}
    events = ask("GET", f"{url}/user/{student}/git-pull/api", params=link).text
    if '"finished"' not in events:
        raise RuntimeError(f"nbgitpuller failed: {events}")


def study(url: str, lesson: str, student: str) -> None:
    """Run the student's copy of the lesson through the proxy, and leave its kernel alive."""
    api = f"{url}/user/{student}/api"
    book = nbformat.from_dict(ask("GET", f"{api}/contents/lessons/{lesson}").json()["content"])
    kernel = ask("POST", f"{api}/kernels").json()["id"]
    address = f"{api}/kernels/{kernel}/channels".replace("http", "ws", 1)
    with closing(websocket.create_connection(address, PATIENCE, header=HEADERS)) as channel:
        for source in (cell.source for cell in book.cells if cell.cell_type == "code"):
            request = Session().msg("execute_request", {"code": source, "silent": False})
            channel.send(json.dumps(request | {"channel": "shell"}, default=str))
            texts = (json.loads(m) for m in iter(channel.recv, "") if isinstance(m, str))
            reply = next(m["content"] for m in texts if m["msg_type"] == "execute_reply")
            if reply["status"] != "ok":
                raise RuntimeError(f"{student}: {reply.get('evalue')} in\n{source}")


def print_memory(hub: psutil.Process) -> None:
    """PSS counts a shared library once over all its users; the peak counts it in full for each."""
    children = hub.children(recursive=True)
    servers = [p for p in children if "jupyterhub.singleuser" in p.cmdline()]
    kernels = [p for p in children if "ipykernel_launcher" in p.cmdline()]
    for name, processes in (("hub", [hub]), ("server", servers), ("kernel", kernels)):
        median = statistics.median(p.memory_full_info().pss for p in processes)
        statuses = (Path(f"/proc/{p.pid}/status").read_text() for p in processes)
        peak = 1024 * max(int(status.split("VmHWM:")[1].split()[0]) for status in statuses)
        print(f"{len(processes)} x {name}: {median / 1e6:.0f} MB (PSS), peak {peak / 1e6:.0f} MB")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--students", type=int, default=10)
    parser.add_argument("--lesson", default="08_stick_slip.ipynb")
    options = parser.parse_args()
    if options.students < 1:
        parser.error("a class has at least one student")
    students = [f"student{k}" for k in range(options.students)]
    with tempfile.TemporaryDirectory() as name, ThreadPoolExecutor(len(students)) as pool:
        publish(repository := Path(name, "lessons"))
        with running_hub(Path(name)) as (url, hub):
            for step in (partial(arrive, url, repository), partial(study, url, options.lesson)):
                start = time.perf_counter()
                list(pool.map(step, students))
                print(f"All {step.func.__name__}: {time.perf_counter() - start:.0f} s", flush=True)
            print_memory(hub)


if __name__ == "__main__":
    main()
