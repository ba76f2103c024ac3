"""The lessons in a real browser. `visit` fails on a console error or an outside request."""

import pytest

from proofs_tests.lessons.expected import expected
from proofs_tests.lessons.reading import GIVES_WAY, assert_shown, shows, steps
from proofs_tests.support.browser import DESKTOP, PHONE, chromium, sideways_overflow, visit
from proofs_tests.support.profile import scaled

NUMBERS = "[...document.querySelectorAll('.stage data')].map((each) => each.textContent)"
NOTES = "[...document.querySelectorAll('.note:not([hidden])')].map((each) => each.dataset.for)"

# Moves the slider to every n-th step from the last, and collects what `look` says of each.
SWEEP = """(stride) => {
  const slider = document.querySelector("#step"), seen = [];
  for (let step = Number(slider.max); step >= 0; step -= stride) {
    slider.value = step;
    slider.dispatchEvent(new Event("input"));
    seen.unshift(LOOK);
  }
  return seen;
}"""

# Names the texts and formulas that lie on top of another, or stick out of the window.
COLLISIONS = """(() => {
  const parts = [...document.querySelectorAll(ROOT)].flatMap((root) =>
    [...root.querySelectorAll("svg text, math, data, button, output")]);
  const boxes = parts.map((part) => [part.textContent, part.getBoundingClientRect()]);
  const shared = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 2
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 3;
  return boxes.flatMap(([text, box], index) => [
    ...(box.left < 0 || box.right > innerWidth ? [`${text} sticks out`] : []),
    ...boxes.slice(index + 1).filter(([, other]) => shared(box, other))
      .map(([other]) => `${text} is on ${other}`),
  ]);
})()"""


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


def assert_at(page, lesson, key, index):
    shown, wanted = page.evaluate(NUMBERS), expected(lesson, key)[index]
    assert len(shown) == len(wanted)
    assert all(map(shows, shown, wanted)), (shown, wanted)


@pytest.mark.parametrize("lesson", GIVES_WAY)
def test_the_controls_show_the_librarys_numbers_and_nothing_overlaps(browser, site, lesson):
    first, second, *_ = GIVES_WAY[lesson]
    with visit(browser, site / f"{lesson}.html", PHONE) as page:
        check_the_prediction(page)
        check_the_stepper(page, lesson, first)
        check_the_first_break(page, site, lesson, second)
        for key in GIVES_WAY[lesson]:
            page.dispatch_event(f"[value={key}]", "click")
            assert page.evaluate(NOTES) == [key]
            assert_shown(page.evaluate(SWEEP.replace("LOOK", NUMBERS), 1), expected(lesson, key))
        for viewport in PHONE, DESKTOP:
            page.set_viewport_size(viewport)
            check_the_layout(page, lesson)


def check_the_first_break(page, site, lesson, key):
    page.check(f"[value={key}]")
    page.click("#first-break")
    marks = ["✗" in {row.verdict for row in step.rows} for step in steps(site, lesson, key)]
    assert_at(page, lesson, key, marks.index(True))
    assert "✗ gives way" in page.inner_text(".stage")


def check_the_prediction(page):
    reply = page.locator(".choice p:visible")
    assert reply.count() == 0
    verdicts = []
    for choice in page.locator(".choice input").all():
        choice.dispatch_event("click")
        verdicts.append(reply.inner_text()[0])
    assert sorted(verdicts) == ["✓", "✗", "✗"]


def check_the_stepper(page, lesson, key):
    assert_at(page, lesson, key, 0)
    assert page.is_disabled("#first-break")
    page.click("#forward")
    assert_at(page, lesson, key, 1)
    page.keyboard.press("ArrowRight")
    assert_at(page, lesson, key, 2)
    page.click("#back")
    assert_at(page, lesson, key, 1)
    page.press("#step", "End")
    page.keyboard.press("ArrowRight")
    assert_at(page, lesson, key, -1)
    page.keyboard.press("ArrowLeft")
    assert_at(page, lesson, key, -2)
    page.click("#step", position={"x": 2, "y": 8})
    assert_at(page, lesson, key, 0)


def check_the_layout(page, lesson):
    page.evaluate("scrollTo(0, 0)")  # lower down, the page scrolls under the stepper
    sweep = SWEEP.replace("LOOK", COLLISIONS.replace("ROOT", "'.lab'"))
    assert page.evaluate(COLLISIONS.replace("ROOT", "'section.text'")) == []
    for key in GIVES_WAY[lesson]:
        page.dispatch_event(f"[value={key}]", "click")
        assert not any(found := page.evaluate(sweep, scaled(20, 1))), found
    assert sideways_overflow(page) == 0


def test_a_reader_goes_from_the_index_to_a_step_and_can_link_to_it(browser, site):
    with visit(browser, site / "index.html", PHONE) as page:
        assert sideways_overflow(page) == 0
        assert page.locator(".contents a").count() == len(GIVES_WAY)
        page.click(".contents a[href='repairs.html']")
        page.click("#reproduced")
        page.wait_for_selector("[value=two-points]:checked")
        assert_at(page, "repairs", "two-points", -1)
        page.click("#back")
        page.click("#link")
        page.reload()
        assert_at(page, "repairs", "two-points", -2)
        page.goto(page.url.partition("#")[0] + "#printed/999")
        page.wait_for_selector("[value=printed]:checked")
        assert_at(page, "repairs", "printed", -1)


def test_a_reader_goes_from_a_lesson_to_its_coq_statement_and_on_to_a_definition(browser, site):
    with visit(browser, site / "repairs.html", PHONE) as page:
        page.click("a:has-text('lemma_b_1')")
        page.wait_for_selector("#Lemma_B_1:target")
        assert 0 < page.locator(":target").bounding_box()["y"] < PHONE["height"] / 2
        page.click("#Lemma_B_1 ~ a:text-is('is_compact')")
        page.wait_for_selector("#is_compact:target")
        assert sideways_overflow(page) == 0


def test_without_scripts_the_first_step_still_shows(browser, site):
    with visit(browser, site / "repairs.html", java_script_enabled=False) as page:
        assert_at(page, "repairs", "interval", 0)


def test_control_a_faulty_page_is_caught(browser, tmp_path):
    (tmp_path / "other.css").write_text("")
    path = tmp_path / "page.html"
    path.write_text("<link rel=stylesheet href=other.css><script>console.error(1); no()</script>")
    with pytest.raises(AssertionError) as caught, visit(browser, path):
        pass
    for problem in "outside request", "console error", "script error":
        assert problem in str(caught.value)
