from proofs_tests.support.browser import DESKTOP, PHONE, chromium, sideways_overflow, visit
from proofs_tests.support.cli import cmfo
from proofs_tests.support.reports import run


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
