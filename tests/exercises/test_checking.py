"""The machinery of the checks, on exercises made up for the purpose."""

import math
import sys

import numpy as np
import pytest
import scipy.sparse

from femlite.exercises import check, expect


@pytest.fixture(autouse=True)
def made_up_exercises(monkeypatch):
    monkeypatch.setattr(expect, "_CHECKS", {})

    @expect.exercise("98.1")
    def square(answer):
        x = np.array([1.0, 2.0, 3.0])
        y = expect.array(expect.function(answer)(x), (3,), "the result")
        expect.require(expect.close(y / x, x), "That is not the square.")
        return "Well done."


def use(test, answer):
    expect.exercise("98.2")(lambda value: repr(test(value)))
    return check("98.2", answer)


def only_dots(x): ...


def documented(x):
    """The square of x."""


def scaffold(x):
    factor = ...
    return factor * x


def returns_blank(x):
    y = ...
    return x, y


def forgets_to_return(x):
    x = x**2


def squares_in_place(x):
    x[...] **= 2
    return x


@pytest.mark.parametrize(
    "answer",
    [..., (1, ...), {"a": [...]}, only_dots, documented, scaffold, returns_blank, lambda x: ...],
)
def test_blanks(answer):
    verdict = check("98.1", answer)
    assert verdict.status == "blank" and not verdict
    assert repr(verdict).startswith("Exercise 98.1: not attempted.")


@pytest.mark.parametrize("answer", [lambda x: True, lambda x: -1, lambda x: "None", lambda x: 0.5])
def test_a_constant_is_an_attempt(answer):
    assert check("98.1", answer).status == "wrong"


@pytest.mark.parametrize("answer", [lambda x: x**2, squares_in_place, np.square])
def test_right_answers(answer):
    verdict = check("98.1", answer)
    assert verdict and repr(verdict) == "Exercise 98.1: correct. Well done."


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda x: 2 * x, "not the square"),
        (4, "without calling it"),
        (lambda x: 0, "should have shape (3,), but is one number"),
        (lambda x: "x**2", "but is of type `str`"),
        (lambda x: [1, [2, 3], 4], "uneven"),
        (lambda x: np.sqrt(-x), "NaN"),
        (lambda x: 1j * x, "array of numbers"),
        (forgets_to_return, "`return` missing"),
        (lambda x: math.pow(x, 2), "whole arrays"),
        (lambda x: x if x > 0 else -x, "whole arrays"),
        (lambda: 1, "positional argument"),
        (lambda x: sys.exit(), "SystemExit"),
    ],
)
def test_hints(answer, words):
    verdict = check("98.1", answer)
    assert verdict.status == "wrong" and words in verdict.message


@pytest.mark.parametrize(
    ("test", "good", "value", "bad"),
    [
        (expect.number, np.float32(0.5), 0.5, "0.5"),
        (expect.integer, 12.0, 12, 12.5),
        (lambda v: expect.choice(v, ["Q2/Q1", "T12"]), " q2 / q1", "Q2/Q1", "T15"),
        (lambda v: expect.entries(v, 2), (1, 2), [1, 2], (1, 2, 3)),
        (lambda v: expect.entries(v, ["a", "b"]), {"b": 2, "a": 1}, [1, 2], {"a": 1}),
        (lambda v: expect.instance(v, str), "a", "a", 1),
        (lambda v: expect.array(v, (None, 1)).tolist(), scipy.sparse.eye(1), [[1.0]], [1.0]),
    ],
)
def test_helpers(test, good, value, bad):
    assert use(test, good).message == repr(value)
    assert use(test, bad).message.startswith("Your answer")


def test_an_unforeseen_error_is_a_hint_too():
    assert "AttributeError" in use(lambda answer: answer.points, 3).message


def test_an_interrupt_is_not_swallowed():
    def interrupted(x):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        check("98.1", interrupted)


def test_student_text_stays_text():
    page = check("98.1", lambda x: {}["<script>"])._repr_html_()
    assert "&lt;script&gt;" in page and "<script>" not in page


@pytest.mark.parametrize(("name", "words"), [("98.7", "lesson 98: 98.1"), (98.1, "in quotes")])
def test_unknown_exercise(name, words):
    with pytest.raises(ValueError, match=words):
        check(name, 1)
