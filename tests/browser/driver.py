"""Drive real JupyterLab in headless Chromium, for the tests, the benchmarks and screenshots.

    with jupyterlab() as session:
        lesson = session.open("08_stick_slip.ipynb")
        lesson.run_all()
        seconds = lesson.labs()[0].nudge("alpha")
        lesson.screenshot("lesson.png")

The server listens on loopback, asks for a token, and works on a temporary copy of the notebooks.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import Browser, Locator, Page, Playwright, sync_playwright

LESSONS = Path(__file__).resolve().parents[2] / "notebooks"
NO_CHROMIUM = "Chromium was not found: put it on PATH, or name its file in FEMLITE_CHROMIUM"
PANEL = "jupyterapp.shell.currentWidget"
SETTINGS = {
    # Every cell is in the page, not only those in view, and no notice covers them.
    "notebook-extension/tracker": {"windowingMode": "none", "scrollPastEnd": False},
    # As in JupyterLab 4.4 to 4.6, which ask for widgets to be served by a thread of their own.
    "apputils-extension/kernels-settings": {"commsOverSubshells": "perCommTarget"},
    "docmanager-extension/plugin": {"autosave": False},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


def find_chromium() -> str | None:
    """The browser named by FEMLITE_CHROMIUM, or else a Chromium or Chrome in a usual place."""
    setting = os.environ.get("FEMLITE_CHROMIUM")
    usual = [
        *("chromium", "chromium-browser", "google-chrome", "chrome"),
        "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
        os.path.expandvars(r"%ProgramFiles%\Google\Chrome\Application\chrome.exe"),
    ]
    return next(filter(None, map(shutil.which, [setting] if setting else usual)), None)


def launch(playwright: Playwright) -> Browser:
    """Headless Chromium. Imitating a graphics card would take a fifth of a test's time."""
    flags = ["--disable-gpu", "--disable-software-rasterizer"]
    return playwright.chromium.launch(executable_path=find_chromium(), args=flags)


class Lab:
    """One lab on the page. Each move waits for the new picture, and returns the seconds it took."""

    def __init__(self, element: Locator) -> None:
        self.element = element
        self.picture = element.locator(".femlite-picture")

    def control(self, name: str) -> Locator:
        return self.element.locator(f".femlite-control-{name}")

    def controls(self) -> list[str]:
        """The names of the controls that are shown and enabled."""
        return self.element.evaluate(
            """lab => [...lab.querySelectorAll('[class*="femlite-control-"]')]
                .filter(c => c.offsetParent && !c.querySelector(':not(option)[disabled]'))
                .map(c => c.className.match(/femlite-control-(\\S+)/)[1])"""
        )

    def readout(self) -> dict[str, str]:
        """The numbers under the picture as they are shown, by name."""
        entries = self.element.locator(".femlite-readout span:has(> b)").evaluate_all(
            "all => all.map(one => [one.textContent, one.lastChild.textContent])"
        )
        return {text.removesuffix(value).strip(): value for text, value in entries}

    def pixels(self) -> int:
        """How wide the picture that the browser holds is."""
        return self.picture.evaluate("image => image.naturalWidth")

    def png(self) -> bytes:
        """The picture that the browser holds now."""
        text = self.picture.evaluate(
            """async image => {
                const bytes = new Uint8Array(await (await fetch(image.src)).arrayBuffer());
                return Array.from(bytes, b => b.toString(16).padStart(2, "0")).join("");
            }"""
        )
        return bytes.fromhex(text)

    def redraw(self, action: Callable[[], object], timeout: float = 60) -> float:
        """Do something, and time it in the browser from the input to the loading of the picture."""
        self.element.scroll_into_view_if_needed()
        self.element.evaluate(
            """(lab, seconds) => { window.redrawn = new Promise((resolve, reject) => {
                let start;
                for (const kind of ["keydown", "click", "change"])
                    lab.addEventListener(kind, () => start ??= performance.now(), true);
                const done = () => resolve((performance.now() - start) / 1000);
                lab.querySelector(".femlite-picture").addEventListener("load", done);
                setTimeout(() => reject(new Error("No new picture came")), 1000 * seconds);
            }) }""",
            timeout,
        )
        action()
        seconds = self.element.page.evaluate("window.redrawn")
        self.element.page.wait_for_selector(".femlite-busy", state="detached")
        return seconds

    def press(self, name: str, key: str = "ArrowRight") -> float:
        """Press a key on a slider."""
        return self.redraw(lambda: self.control(name).locator(".noUi-handle").press(key))

    def choose(self, name: str, label: str) -> float:
        """Pick an option of a menu, or of a row of buttons, by its label."""
        control = self.control(name)
        if control.locator("select").count():
            return self.redraw(lambda: control.locator("select").select_option(label=label))
        return self.redraw(control.get_by_text(label, exact=True).click)

    def nudge(self, name: str) -> float:
        """Move any kind of control to a neighbouring value."""
        control = self.control(name)
        if (handle := control.locator(".noUi-handle")).count():
            at_top = handle.get_attribute("aria-valuenow") == handle.get_attribute("aria-valuemax")
            return self.press(name, "ArrowLeft" if at_top else "ArrowRight")
        if (menu := control.locator("select")).count():
            index = menu.evaluate("menu => (menu.selectedIndex + 1) % menu.length")
            return self.redraw(lambda: menu.select_option(index=index))
        others = "button:not(.mod-active), input[type=checkbox], input[type=radio]:not(:checked)"
        return self.redraw(control.locator(others).first.click)


class Lesson:
    """An open notebook with a kernel of its own."""

    def __init__(self, page: Page) -> None:
        self.page = page

    def wait_until_idle(self, timeout: float = 120) -> None:
        idle = f"{PANEL}?.sessionContext?.session?.kernel?.status === 'idle'"
        self.page.wait_for_function(idle, timeout=1000 * timeout)

    def cells(self) -> list[dict]:
        """The cells as they would be saved."""
        return self.page.evaluate(f"{PANEL}.model.toJSON().cells")

    def command(self, name: str, cell: int | None = None) -> None:
        """Give one of JupyterLab's commands, on the cell of that number if there is one."""
        if cell is not None:
            self.page.evaluate(f"k => {{ {PANEL}.content.activeCellIndex = k }}", cell)
        self.page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)

    def evaluate(self, expression: str) -> str:
        """The repr of an expression, from the kernel."""
        reply = self.page.evaluate(
            f"""async value => {{
                const request = {{code: "", silent: true, user_expressions: {{value}}}};
                const kernel = {PANEL}.sessionContext.session.kernel;
                const reply = await kernel.requestExecute(request).done;
                return reply.content.user_expressions.value;
            }}""",
            expression,
        )
        assert reply["status"] == "ok", reply
        return reply["data"]["text/plain"]

    def run_all(self, timeout: float = 240) -> None:
        """Run every cell, and wait until the widgets are drawn."""
        self._run("notebook:run-all-cells", "widgets", timeout)

    def run(self, cell: int, timeout: float = 240) -> None:
        """Run the cell of that number alone."""
        self.page.evaluate(f"k => {{ {PANEL}.content.activeCellIndex = k }}", cell)
        self._run("notebook:run-cell", "selectedCells", timeout)

    def _run(self, command: str, cells: str, timeout: float) -> None:
        self.page.evaluate(
            "command => { jupyterapp.commands.execute(command)"
            ".finally(() => window.finished = true); window.finished = false }",
            command,
        )
        self.page.wait_for_function("window.finished", timeout=1000 * timeout)
        self.wait_until_idle()
        self.page.wait_for_function(
            f"""() => {PANEL}.content.{cells}.every(({{model, node}}) => {{
                const outputs = model.outputs?.toJSON() ?? [];
                const kind = "application/vnd.jupyter.widget-view+json";
                const views = outputs.filter(output => output.data?.[kind]);
                const drawn = node.querySelectorAll(".jp-OutputArea-output > .jupyter-widgets");
                const pictures = [...node.querySelectorAll("img.femlite-picture")];
                return drawn.length >= views.length && pictures.every(p => p.complete && p.alt);
            }})"""
        )

    def stills(self) -> Locator:
        """The still pictures of labs that can be seen."""
        return self.page.locator(".femlite-still:visible")

    def labs(self) -> list[Lab]:
        return [Lab(element) for element in self.page.locator(".femlite-lab").all()]

    def errors(self) -> list[str]:
        """The text of every traceback, warning, broken widget and failed lab on the page."""
        shown = self.page.locator(
            '[data-mime-type="application/vnd.jupyter.stderr"], '
            '[data-mime-type="application/vnd.jupyter.error"], '
            ".jupyter-widgets-error-widget, .femlite-error, mjx-merror"
        )
        return [text for text in shown.all_text_contents() if text.strip()]

    def screenshot(self, path: str | Path, height: int = 1600) -> list[Path]:
        """Save the whole lesson, from top to bottom, as numbered pictures of the given height."""
        path, size, paths = Path(path), self.page.viewport_size, []
        self.page.set_viewport_size({"width": size["width"], "height": height})
        scroller = self.page.locator(".jp-NotebookPanel .jp-WindowedPanel-outer")
        end, step = scroller.evaluate(
            "s => [s.querySelector('.jp-WindowedPanel-inner').offsetHeight, s.clientHeight - 60]"
        )
        for top in range(0, end, step):
            scroller.evaluate("(s, top) => s.scrollTop = top", top)
            self.page.wait_for_timeout(300)
            paths.append(path.with_stem(f"{path.stem}-{len(paths) + 1:02}"))
            self.page.screenshot(path=paths[-1])
        self.page.set_viewport_size(size)
        return paths

    def close(self) -> None:
        """Stop the kernel and close the notebook, unsaved."""
        self.page.evaluate(
            """async () => {
                for (const panel of [...jupyterapp.shell.widgets("main")].filter(p => p.context)) {
                    await panel.context.sessionContext.shutdown();
                    panel.dispose();
                }
            }"""
        )


class Session:
    """A running server, and JupyterLab in a browser. `folder` is the copy of the notebooks."""

    def __init__(self, browser: Browser, url: str, token: str, folder: Path) -> None:
        self.url, self.token, self.folder = url, token, folder
        self.page = browser.new_page()
        self.page.set_default_timeout(120_000)
        self.page.goto(f"{url}lab?token={token}")
        self.page.wait_for_selector(".jp-Launcher")
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def open(self, name: str, width: int = 1366, height: int = 900) -> Lesson:
        """Open a notebook in place of the last one, and wait for its kernel."""
        if not (self.folder / name).is_file():
            raise FileNotFoundError(f"There is no notebook {name}")
        lesson = Lesson(self.page)
        lesson.close()
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.evaluate(
            """async path => {
                const panel = await jupyterapp.commands.execute("docmanager:open", {path});
                await panel.sessionContext.ready;
                jupyterapp.shell.activateById(panel.id);
            }""",
            name,
        )
        lesson.wait_until_idle()
        return lesson


def _wait_for_url(server: subprocess.Popen, home: Path) -> str:
    """Jupyter picks a free port, and writes its address to a file once it listens."""
    deadline = time.monotonic() + 120
    while server.poll() is None and time.monotonic() < deadline:
        for path in (home / "runtime").glob("jpserver-*.json"):
            if (text := path.read_text("utf-8")).rstrip().endswith("}"):
                return json.loads(text)["url"]
        time.sleep(0.1)
    raise RuntimeError("JupyterLab did not start:\n" + (home / "log").read_text("utf-8", "replace"))


@contextmanager
def jupyterlab(notebooks: str | Path = LESSONS, dark: bool = False) -> Iterator[Session]:
    """Start `femlite lab` on a copy of a folder of notebooks, and a browser; stop both after."""
    if find_chromium() is None:
        raise FileNotFoundError(NO_CHROMIUM)
    theme = {"apputils-extension/themes": {"theme": f"JupyterLab {'Dark' if dark else 'Light'}"}}
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        home, token = Path(name), secrets.token_hex(16)
        folder = shutil.copytree(notebooks, home / "lessons")
        for plugin, values in (SETTINGS | theme).items():
            path = home / "settings" / "@jupyterlab" / f"{plugin}.jupyterlab-settings"
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(values), "utf-8")
        variables = os.environ | {
            "JUPYTER_TOKEN": token,
            "JUPYTER_CONFIG_DIR": str(home / "config"),
            "JUPYTER_DATA_DIR": str(home / "data"),
            "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
            "JUPYTERLAB_SETTINGS_DIR": str(home / "settings"),
        }
        command = [sys.executable, "-m", "femlite", "lab", folder, "--no-browser", "--allow-root"]
        command += ["--ip=127.0.0.1", "--port=0", "--LabApp.expose_app_in_browser=True"]
        command += ["--LabApp.extension_manager=readonly"]  # which asks nothing of the network
        with (home / "log").open("w") as log:
            server = subprocess.Popen(command, env=variables, stdout=log, stderr=log)
        try:
            with sync_playwright() as playwright:
                yield Session(launch(playwright), _wait_for_url(server, home), token, folder)
        finally:
            server.terminate()
            try:
                server.wait(30)
            except subprocess.TimeoutExpired:
                server.kill()
