import pytest
from lxml import html

from bot.domain.hazards import Hazard, Threat
from bot.reports.after_action import latest_event, page
from tests.browser import browser_page  # noqa: F401
from tests.reports.stories import flood, receiving
from tests.reports.test_log import tamper
from tests.town import CLERK, MAYOR, at

HOSTILE = '<script>alert(1)</script><img src="x">'


def report(night, start="00:00", end="06:00", sources=None):
    return html.fromstring(page(night.desk.pack, night.store, (at(start), at(end)), sources or {}, ()))


def rows(document, heading):
    """Of the first table after the heading."""
    (table,) = document.xpath("(//h2|//h3)[contains(., $text)][1]/following::table[1]", text=heading)
    return [[" ".join(cell.text_content().split()) for cell in row] for row in table.xpath(".//tr[td]")]


def test_an_order_is_accounted_for_from_the_criterion_to_each_outlet(night):
    order = flood(night)
    document = report(night)
    steps = [row for row in rows(document, f"#{order.id} 発令") if "提案 #" not in row[1]]
    assert steps == [
        ["7/6 02:00", "基準に到達", "", ""],
        ["7/6 02:03", "保留「現地を確認中」", "当直", "提案から3分"],
        ["7/6 02:40", "承認", "副市長（電話で指示、当直が記録）", "提案から40分"],
        ["7/6 02:47", "伝達済み：防災行政無線", "当直", "決定から7分"],
    ]
    times = ["7/6 02:00", "7/6 02:00", "7/6 02:40", "副市長（電話で指示、当直が記録）", "7/6 02:47", "47分"]
    assert rows(document, "決定の一覧")[0][1:] == times
    assert "伝達の記録なし：緊急速報メール、県" in document.text_content()
    assert night.desk.dispatch(order.id).drafts[0].text in document.text_content()


def test_a_lifting_by_judgement_answers_the_proposal_to_lift(night):
    flood(night)
    document = report(night)
    assert rows(document, "決定の一覧")[1][1:5] == ["7/6 03:30", "7/6 03:30", "7/6 04:00", "市長"]
    assert "解除の提案" not in document.text_content()


def test_a_sending_just_after_the_period_still_counts(night):
    flood(night)
    assert rows(report(night, "02:35", "02:45"), "決定の一覧")[0][-2:] == ["7/6 02:47", "47分"]


def test_a_proposal_that_nobody_decided_is_shown_with_how_long_it_waited(night):
    night.reads("01:00", stage={"大橋": "2.20"})
    night.reads("01:30", stage={"大橋": "1.00"})
    night.waits_until("06:00")
    assert rows(report(night), "決定されなかった提案")[-1] == [
        "7/6 02:30",
        "決定のないまま失効",
        "",
        "提案から1時間30分",
    ]


def test_blind_spells_are_listed_with_a_source_that_never_worked(night):
    receiving(night, "a", "00:00", "02:00")
    receiving(night, "a", "02:30", "06:00")
    assert rows(report(night, sources={"a": "キキクル", "b": "水位"}), "受信できなかった") == [
        ["7/6 00:00〜7/6 06:00", "6時間", "水位"],
        ["7/6 02:00〜7/6 02:30", "30分", "キキクル"],
    ]


def test_what_people_typed_stays_text(night):
    flood(night, HOSTILE)
    night.desk.report("report.levee", "本川", "breach", CLERK, note=HOSTILE)
    night.desk.issue(Threat(Hazard.LANDSLIDE), 4, ["北"], MAYOR, HOSTILE)
    document = report(night)
    assert document.xpath("//script|//img") == [] and HOSTILE in document.text_content()


def test_a_report_from_an_altered_log_says_so(night):
    flood(night)
    assert "書き換え" not in report(night).text_content()
    tamper(night, "DELETE FROM log WHERE seq = 1")
    assert "書き換えまたは削除の跡" in report(night).text_content()


@pytest.mark.parametrize(("lifted", "began"), [(True, "54:00"), (False, "-5:00")])
def test_a_quiet_day_begins_a_new_event_unless_an_order_stands(night, lifted, began):
    threat = Threat(Hazard.LANDSLIDE)
    night.waits_until("01:00")
    night.desk.issue(threat, 3, ["北"], MAYOR)
    if lifted:
        night.lift(threat, ["北"], MAYOR)
    night.waits_until("60:00")
    night.desk.issue(threat, 4, ["北"], MAYOR)
    night.lift(threat, ["北"], MAYOR)
    assert latest_event(night.store, night.desk.pack.code, at("99:00")) == (at(began), at("63:00"))


def test_with_no_event_a_period_is_asked_for(night, hinan, tmp_path):
    night.reads("01:00", stage={"大橋": "0.50"})
    result = hinan("report", "--output", tmp_path / "report.html")
    assert result.exit_code == 2 and "--since" in result.stderr


def test_the_page_stands_alone_and_fits_a_phone(night, hinan, tmp_path, browser_page):  # noqa: F811
    flood(night)
    file, fetched = tmp_path / "report.html", []
    assert "2026-07-05 19:00 to 2026-07-06 04:00" in hinan("report", "--output", file).stdout
    browser_page.on("request", lambda request: fetched.append(request.url))
    browser_page.goto(file.as_uri())
    assert fetched == [file.as_uri()]
    assert browser_page.get_by_alt_text("大橋の水位（本川）").evaluate("image => image.naturalWidth") == 1080
    assert browser_page.evaluate("document.documentElement.scrollWidth") == 390
