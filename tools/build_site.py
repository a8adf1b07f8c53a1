"""Build the web site in build/site: ``python start.py site [OPTIONS] [SPHINX OPTIONS]``.

Any warning, such as a dead link, fails the build. No notebook is run: the site shows the stored
outputs, and only the labs are computed. docs/conf.py says which pages are published.
"""

import argparse
import shutil
import sys
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FRONT_DOOR = """<!doctype html>
<html lang="en">
<title>femlite</title>
<meta http-equiv="refresh" content="0; url=docs/index.html">
<a href="docs/index.html">femlite</a>
"""


def build(source: Path, folder: Path, only: list[str], options: list[str]) -> int:
    """Make folder/site afresh from the pages under `source`, and return Sphinx's exit status."""
    from sphinx.cmd.build import main  # not at the top, which each process of the pool runs

    site = folder / "site"
    shutil.rmtree(site, ignore_errors=True)  # a page that was withdrawn must not linger
    checks = ["-W", "--keep-going"]
    if only:  # links to the other pages are then dead, and that is no fault
        pages = ",".join(["docs/index.md", *only])
        checks += ["-D", f"include_patterns={pages}", "-D", "whole_site=0"]
        checks += ["-D", "suppress_warnings=toc,myst.xref_missing"]
    places = ["-c", ROOT / "docs", "-d", folder / "doctrees", source, site]
    status = main([*map(str, ["-q", "-E", *checks, *places]), *options])
    if status == 0:
        (site / "index.html").write_text(FRONT_DOOR, "utf-8")
    return status


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--only", nargs="+", default=[], metavar="PAGE", help="just these, and the front page"
    )
    arguments, further = parser.parse_known_args()
    for page in arguments.only:
        if not any(ROOT.glob(page := Path(page).as_posix())):
            parser.error(f"{page} is no page. Name one as in notebooks/08_stick_slip.ipynb.")
    start, site = time.perf_counter(), ROOT / "build" / "site"
    if status := build(ROOT, site.parent, [Path(p).as_posix() for p in arguments.only], further):
        sys.exit(status)
    size = sum(path.stat().st_size for path in site.rglob("*") if path.is_file())
    print(f"{size / 1e6:.0f} MB in {time.perf_counter() - start:.0f} s. Open {site / 'index.html'}")
