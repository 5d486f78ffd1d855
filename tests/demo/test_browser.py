import os
import threading

from bot.demo.browser import host
from bot.demo.stage import staged
from bot.fakes.page import SandboxPage
from tests.browser import browser_page  # noqa: F401


def test_a_visitor_goes_from_proposal_to_changed_districts_to_approval_to_draft(browser_page):  # noqa: F811
    page, leaving = browser_page, threading.Event()
    with staged(illustrated=False) as stage, SandboxPage(stage.slack) as served:
        night = threading.Thread(target=host, args=(stage, leaving))
        night.start()
        try:
            page.goto(served.url)
            page.get_by_text("対象：天応、吉浦").wait_for(timeout=60_000)
            if picture := os.environ.get("HINAN_SCREENSHOT"):
                page.get_by_text("対象：天応、吉浦").evaluate(
                    "node => node.scrollIntoView({block: 'center'})"
                )
                page.screenshot(path=picture)
            page.get_by_label("あなた").select_option(label="副市長")
            page.locator("select", has_text="地区・レベルを変えて承認").select_option(
                label="地区・レベルを変えて承認"
            )
            page.get_by_label("吉浦", exact=True).uncheck()
            page.get_by_role("button", name="確認へ").click()
            page.get_by_text("提案から外す地区：吉浦").wait_for()
            page.get_by_role("button", name="発令を決定").click()
            page.get_by_text("副市長 が承認しました").wait_for()
            radio = page.locator(".thread").get_by_text("こちらは、呉市です").first.inner_text()
        finally:
            leaving.set()
            night.join()
    assert ("天応地区" in radio, "吉浦" in radio, stage.slack.violations) == (True, False, [])
