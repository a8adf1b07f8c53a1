"""What the checks of lessons 06 and 07 share."""

from __future__ import annotations

from typing import Any

import femlite as fl
from femlite.core.f_catalogue import Q1
from femlite.exercises import expect


def stress_element(answer: Any, first: tuple[Any, ...] = ()) -> fl.StressElement:
    """Q1 with the bubbles `first` and then those of the answer, a list of functions."""
    listed = list(answer) if isinstance(answer, tuple) else answer
    bubbles = expect.instance(listed, list, "your list of bubbles")
    for bubble in bubbles:
        expect.require(
            not isinstance(bubble, tuple | list),
            "Each bubble must be a function of x and y, not the three entries alone: write "
            "`lambda x, y: (y**2, 0, 0)`, with a number in place of any r.",
        )
        expect.array(expect.function(bubble, "each bubble")(0.3, 0.4), (3,), "a bubble's value")
    try:
        return fl.StressElement("your element", Q1, [*first, *bubbles])
    except fl.InputError as error:
        raise expect.Hint(str(error)) from error
