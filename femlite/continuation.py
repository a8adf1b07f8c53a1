"""Continuation in the relaxation time: Newton's method starts each solve from the last."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from .checks import ConvergenceError, SingularError, expect, whole
from .results.flow import Flow
from .results.viscoelastic import ViscoelasticFlow
from .solvers.safeguards import Step

Solve = Callable[[float, Flow, int], ViscoelasticFlow]  # of λ, a nearby flow and a number of steps
PATIENCE = 8  # from a start that is near enough, Newton's method needs no more steps than these
LONG = 150_000  # unknowns times steps. No clock is read, so a notebook's output is always the same


class Continuation:
    """Aim at the `goal`. Halve a stride that fails, and lengthen one that was easy."""

    def __init__(
        self, goal: float, start: Flow | None, max_steps: int, progress: bool | None
    ) -> None:
        if start is not None:
            expect(start, Flow, "start", "an earlier result of this solver")
        self.goal, self.start, self.progress = goal, start, progress
        self.max_steps = whole(max_steps, "max_steps")
        self.history: list[Step] = []
        self._bar: Any = None

    def run(self, solve: Solve, newtonian: ViscoelasticFlow) -> ViscoelasticFlow:
        self._unknowns = sum(newtonian.unknowns.values())
        try:
            flow = None if self.start is None else self._walk(solve, self.start)
            flow = flow or self._walk(solve, newtonian) or newtonian
        finally:
            if self._bar is not None:
                self._bar.close()
        if flow.relaxation != self.goal:
            raise self._failure(flow)
        return replace(flow, history=tuple(self.history))

    def _walk(self, solve: Solve, origin: Flow) -> ViscoelasticFlow | None:
        """The solution nearest to the goal that can be reached, if any."""
        flow, reached = None, getattr(origin, "relaxation", 0.0)
        stride = self.goal - reached
        while (left := self.max_steps - len(self.history)) > 0:
            self._show(reached)
            aim = reached + stride if 1.2 * abs(stride) < abs(self.goal - reached) else self.goal
            try:
                flow = solve(aim, flow or origin, min(PATIENCE, left))
            except (ConvergenceError, SingularError) as error:
                self._record(aim, getattr(error, "history", ()))
                stride = (aim - reached) / 2
                # The user's start may be far from any solution. It is given up sooner.
                unproven = flow is None and origin is self.start
                if abs(stride) < max(reached / 50, self.goal / (10 if unproven else 10_000)):
                    break
            else:
                self._record(aim, flow.history)
                if aim == self.goal:
                    break
                reached, stride = aim, stride * (1.5 if len(flow.history) <= 5 else 1)
        return flow

    def _record(self, aim: float, steps: tuple[Step, ...]) -> None:
        self.history += [Step(aim / self.goal, step.residual) for step in steps]

    def _show(self, reached: float) -> None:
        is_long = self._unknowns * (len(self.history) + PATIENCE) > LONG
        if self._bar is None and (is_long if self.progress is None else self.progress):
            from tqdm.auto import tqdm

            layout = "λ = {n:.3g} of {total:.3g} |{bar}| {elapsed}"
            self._bar = tqdm(total=self.goal, bar_format=layout, leave=False)
        if self._bar is not None:
            self._bar.n = min(reached, self.goal)
            self._bar.refresh()

    def _failure(self, flow: ViscoelasticFlow) -> ConvergenceError:
        cures = "a smaller relaxation or alpha, scheme='su', or another mesh"
        if len(self.history) >= self.max_steps:
            cures = f"more max_steps, {cures}"
        lost = " The conformation tensor is not positive definite there."
        error = ConvergenceError(
            f"Newton's method reached relaxation {flow.relaxation:.3g}, but not {self.goal:g}, in "
            f"{len(self.history)} steps.{lost * (flow.least_eigenvalue <= 0)} Try {cures}.\n"
            "The last solution is this error's `flow`, and the residuals are in its `history`.",
            tuple(self.history),
        )
        error.flow = flow  # type: ignore[attr-defined]
        return error
