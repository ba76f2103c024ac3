from dataclasses import replace

from cmfo_ref import maximize
from cmfo_ref.report import write_report
from proofs_tests.support.browser import DESKTOP, PHONE, chromium, sideways_overflow, visit
from proofs_tests.support.cli import cmfo
from proofs_tests.support.reports import peak, run


def test_a_page_works_offline_on_a_desktop_on_a_phone_and_in_print(tmp_path):
    name = "<script>alert(1)</script>$x^$" + "x" * 80
    run(names=[name], journal=tmp_path / "run.jsonl")
    cmfo("report", tmp_path / "run.jsonl", "--out", tmp_path / "report.html")
    with chromium() as browser, visit(browser, tmp_path / "report.html", DESKTOP) as page:
        assert name in page.inner_text("#numbers")
        for size, media in (DESKTOP, "screen"), (PHONE, "screen"), (DESKTOP, "print"):
            page.set_viewport_size(size)
            page.emulate_media(media=media)
            page.wait_for_function("() => [...document.images].every(image => image.naturalWidth)")
            assert page.locator("img:visible").count() == 3
            assert sideways_overflow(page) == 0


BROKEN_WORDS = """() => {
    const broken = [], walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (walker.nextNode()) {
        for (const word of walker.currentNode.data.matchAll(/[\\p{L}\\p{N}._]+/gu)) {
            const range = document.createRange();
            range.setStart(walker.currentNode, word.index);
            range.setEnd(walker.currentNode, word.index + word[0].length);
            const lines = new Set([...range.getClientRects()].map(part => part.top));
            if (lines.size > 1 && word[0].length < 30) broken.push(word[0]);
        }
    }
    return broken;
}"""


def test_no_word_is_broken_in_two_on_a_phone(tmp_path):
    bounds = {"coefficient_of_friction": (0.1, 0.7), "reaction_time_in_seconds": (0, 1 / 3)}
    constants = {"lipschitz": [1234.5678, 1], "curvature": [98765.4321, 2]}
    result = maximize(peak, bounds, epsilon=1, max_queries=5, **constants)
    write_report(replace(result.findings(), scene=lambda: None), tmp_path / "report.html")
    with chromium() as browser, visit(browser, tmp_path / "report.html", PHONE) as page:
        assert page.evaluate(BROKEN_WORDS) == []
        assert sideways_overflow(page) == 0
        page.add_style_tag(content="td { width: 4em !important }")
        assert page.evaluate(BROKEN_WORDS)
