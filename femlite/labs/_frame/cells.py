"""Keep a lab while a cell shows it, and let it go when that cell is run again or deleted.

A lab is freed as any object is, when nothing holds it. So one that has a name lives on.
"""

from __future__ import annotations

from typing import Any

from IPython.core.getipython import get_ipython

_shown: list[tuple[str | None, str | None, object]] = []  # a cell, a run of it, and a lab


def _running(shell: Any) -> tuple[dict[str, Any], str | None]:
    """What the editor says of the cell that is running, and a name for this run."""
    request = shell.get_parent() if hasattr(shell, "get_parent") else {}
    return request.get("metadata", {}), request.get("header", {}).get("msg_id")


def keep(lab: object) -> None:
    """The running cell shows this lab. Where the editor names no cell, it is kept for good."""
    if (shell := get_ipython()) is not None:
        cell, run = _running(shell)
        _shown.append((cell.get("cellId"), run, lab))
        if _let_go not in shell.events.callbacks["post_run_cell"]:
            shell.events.register("post_run_cell", _let_go)


def _let_go(_: object) -> None:
    shell = get_ipython()
    cell, now = _running(shell)
    wiped = {cell.get("cellId"), *cell.get("deletedCells", ())} - {None}
    before = {lab for _, _, lab in _shown}
    _shown[:] = [(name, run, lab) for name, run, lab in _shown if name not in wiped or run == now]
    for lab in before - {lab for _, _, lab in _shown}:
        _forget(shell, lab)


def _forget(shell: Any, lab: object) -> None:
    """IPython keeps the value of every cell: as Out[7] and _7, and the latest as _, __ and ___."""
    results = shell.history_manager.output_hist
    counts = [count for count, value in results.items() if value is lab]
    for count in counts:
        del results[count]
    for names in (shell.user_ns, shell.user_ns_hidden, vars(shell.displayhook)):
        for name in ("_", "__", "___", *(f"_{count}" for count in counts)):
            if names.get(name) is lab:
                names[name] = None
