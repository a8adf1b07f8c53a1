"""Convergence studies: solve on finer and finer meshes, and measure the orders."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from .checks import InputError, finite
from .results.flow import Flow
from .tables import Table

__all__ = ["Study", "convergence"]


class Study(Table):
    """Errors against h. Each order is the slope of log(error) against log(h) from the row above.

    `errors` has an array for each norm, and `orders` the order between the two finest meshes.
    """

    def __init__(self, sizes: list[Any], rows: list[dict[str, float]], title: str = "") -> None:
        if any(row.keys() != rows[0].keys() for row in rows):
            raise InputError("solve must return the same errors for every size.")
        table = {name: finite([row[name] for row in rows], repr(name)) for name in rows[0]}
        self.sizes, self.h = sizes, table.pop("h")
        if (self.h <= 0).any() or (np.diff(self.h) == 0).any():
            raise InputError("Each size must give a new, positive h. Does solve use its argument?")
        columns: dict[str, Any] = {"n": sizes, "h": self.h.tolist()}
        if "unknowns" in table:
            columns["unknowns"] = table.pop("unknowns").astype(int).tolist()
        self.errors, self.orders, formats = table, {}, {"h": ".4g"}
        for name, errors in table.items():
            logarithms = np.log(np.where(errors > 0, errors, np.nan))
            orders = np.diff(logarithms) / np.diff(np.log(self.h))
            self.orders[name] = float(orders[-1])
            columns[name] = errors.tolist()
            columns[f"{name} order"] = [
                None,
                *(None if np.isnan(o) else o for o in orders.tolist()),
            ]
            formats |= {name: ".2e", f"{name} order": ".2f"}
        super().__init__(columns, formats, title)

    def plot(self, **options: Any) -> Any:
        """The errors against h on logarithmic axes, with reference slopes."""
        from .plots import plot_study

        return plot_study(self, **options)


def convergence(
    solve: Callable[[Any], Flow | Mapping[str, float]],
    sizes: Iterable[Any],
    *,
    title: str | None = None,
    progress: bool | None = None,
) -> Study:
    """Call `solve(n)` for each size. It returns a flow whose problem has an exact solution, or
    errors by name, with the mesh size as "h" if that is not 1 / n.

    By default a progress bar appears when the work looks long. That is judged from the number of
    unknowns and not from the clock, so a notebook's output is the same on every machine.
    """
    sizes = list(sizes) if isinstance(sizes, Iterable) else []
    if not callable(solve) or len(sizes) < 2:
        raise InputError(
            "Give a function of the size and two or more sizes, as in "
            "convergence(lambda n: fl.stokes(fl.unit_square(n), 'Q2/Q1', problem), [4, 8, 16])."
        )
    rows: list[dict[str, float]] = []
    bar, long = None, len(sizes) > 10
    try:
        for n in sizes:
            if bar is None and (long if progress is None else progress):
                from tqdm.auto import tqdm

                bar = tqdm(total=len(sizes), initial=len(rows), unit="mesh", leave=False)
            result = solve(n)
            if isinstance(result, Flow):
                unknowns = sum(result.unknowns.values())
                rows.append({"h": result.mesh.h, "unknowns": unknowns, **result.errors()})
                title = result.name if title is None else title
                long = long or unknowns > (20_000 if result.mesh.dim == 2 else 5_000)
            elif isinstance(result, Mapping):
                rows.append({**result} if "h" in result else {"h": 1 / n, **result})
            else:
                raise InputError(f"solve must return a flow or errors by name, not {result!r:.40}.")
            if bar is not None:
                bar.update()
    finally:
        if bar is not None:
            bar.close()
    return Study(sizes, rows, title or "")
