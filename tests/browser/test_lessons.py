"""The lessons in real JupyterLab. nbval cannot see a picture change, or a dead control."""

import urllib.error
import urllib.request

import pytest
from playwright.sync_api import expect

from tests.browser.driver import LESSONS

pytestmark = pytest.mark.browser


def test_the_server_asks_for_its_token(session):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with pytest.raises(urllib.error.HTTPError, match="403"):
        direct.open(session.url + "api/contents", timeout=60)
    with direct.open(f"{session.url}api/contents?token={session.token}", timeout=60) as reply:
        assert b"08_stick_slip.ipynb" in reply.read()


def test_a_lesson_not_yet_run_says_so_and_its_lab_runs_alone(session):
    lesson = session.open("08_stick_slip.ipynb")
    still = lesson.stills()
    expect(still).to_contain_text("oscillation 0.337", timeout=60_000)
    expect(still).to_contain_text("Shift+Enter")
    expect(still.get_by_role("img", name="Along y = 1")).to_have_js_property("naturalWidth", 1000)
    prompts = lesson.page.locator(".jp-InputPrompt, .jp-OutputPrompt").all_text_contents()
    assert set(prompts) == {"", "[ ]:"}
    lesson.run(next(k for k, c in enumerate(lesson.cells()) if "labs.stick_slip(" in c["source"]))
    assert lesson.errors() == [] and not still.count()
    lesson.labs()[0].choose("elements", "T12")
    lesson.close()


@pytest.mark.parametrize("name", ["08_stick_slip.ipynb"])
def test_t12_takes_the_oscillations_away(lesson):
    lab = lesson.labs()[0]
    with_q2 = lab.png()
    assert lab.readout()["oscillation"] == "0.337"  # the reference table's |σ_xy| at (20.1, 1)
    lab.press("first", "ArrowRight")
    assert lab.png() != with_q2
    lab.press("first", "ArrowLeft")
    assert lab.png() == with_q2
    lab.choose("elements", "T12")
    assert lab.png() != with_q2
    assert lab.readout()["oscillation"] == "0.111"
    assert lesson.errors() == []


@pytest.mark.parametrize("name", sorted(path.name for path in LESSONS.glob("*.ipynb")))
def test_a_lesson_runs_and_each_lab_answers_a_control(lesson):
    assert lesson.errors() == []
    assert lesson.labs() and not lesson.stills().count()
    for lab in lesson.labs():
        before = lab.png()
        lab.nudge(lab.controls()[0])
        assert lab.png() != before
    assert lesson.errors() == []
