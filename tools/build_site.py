"""Build the web site in build/site: ``python start.py site [SPHINX OPTIONS]``.

Any warning, such as a dead link, fails the build. No notebook is run: the site shows the stored
outputs. docs/conf.py says which pages are published.
"""

import shutil
import sys
from pathlib import Path

from sphinx.cmd.build import main

ROOT = Path(__file__).resolve().parents[1]
SITE = ROOT / "build" / "site"
FRONT_DOOR = """<!doctype html>
<title>femlite</title>
<meta http-equiv="refresh" content="0; url=docs/index.html">
<a href="docs/index.html">femlite</a>
"""

if __name__ == "__main__":
    shutil.rmtree(SITE, ignore_errors=True)  # a page that was withdrawn must not linger
    options = [
        "-q",
        "-E",
        "-W",
        "--keep-going",
        "-c",
        ROOT / "docs",
        "-d",
        SITE.parent / "doctrees",
    ]
    status = main([*map(str, [*options, ROOT, SITE]), *sys.argv[1:]])
    if status == 0:
        (SITE / "index.html").write_text(FRONT_DOOR, "utf-8")
        print(f"Open {SITE / 'index.html'}")
    sys.exit(status)
