import os
import threading

from bot.demo.browser import host
from bot.demo.stage import staged
from bot.fakes.page import SandboxPage
from tests.browser import browser_page  # noqa: F401


def test_a_visitor_sees_the_card_grow_leaves_a_district_out_and_gets_one_draft(browser_page):  # noqa: F811
    page, leaving = browser_page, threading.Event()
    with staged(illustrated=False) as stage, SandboxPage(stage.slack) as served:
        night = threading.Thread(target=host, args=(stage, leaving, 0))
        night.start()
        try:
            page.goto(served.url)
            rivers = page.get_by_text("安浦（野呂川）").last
            rivers.wait_for(timeout=60_000)
            if picture := os.environ.get("HINAN_SCREENSHOT"):
                page.wait_for_timeout(2000)
                rivers.evaluate("node => node.scrollIntoView({block: 'center'})")
                page.screenshot(path=picture)
            page.get_by_label("あなた").select_option(label="副市長")
            page.get_by_role("button", name="一部承認").last.click()
            page.get_by_label("吉浦", exact=True).uncheck()
            page.get_by_role("button", name="確認へ").click()
            page.get_by_role("button", name="発令を決定").click()
            page.get_by_text("副市長 が承認しました").first.wait_for()
            radio = page.locator(".thread").get_by_text("こちらは、呉市です").first.inner_text()
        finally:
            leaving.set()
            night.join()
    assert [name in radio for name in ("天応", "安浦", "吉浦")] == [True, True, False]
    assert stage.slack.violations == []
