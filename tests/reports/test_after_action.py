import re

import pytest
from lxml import html

from bot.domain.hazards import Hazard, Threat
from bot.reports.after_action import latest_event, page
from tests.browser import browser_page  # noqa: F401
from tests.reports.stories import flood, joint, receiving
from tests.reports.test_log import tamper
from tests.town import CLERK, MAYOR, at

HOSTILE = '<script>alert(1)</script><img src="x">'


def report(night, start="00:00", end="06:00", sources=None):
    return html.fromstring(page(night.desk.pack, night.store, (at(start), at(end)), sources or {}, ()))


def rows(document, heading):
    """Of the first table after the heading."""
    (table,) = document.xpath("//h2[contains(., $text)][1]/following::table[1]", text=heading)
    return [[" ".join(cell.text_content().split()) for cell in row] for row in table.xpath(".//tr[td]")]


def texts(element, path):
    return [" ".join(each.text_content().split()) for each in element.xpath(path)]


def section(document, heading):
    """The element after the heading."""
    return document.xpath("//h2[contains(., $text)]/following-sibling::*[1]", text=heading)[0]


def concerns(document):
    return texts(section(document, "振り返り"), "li")


def test_an_order_is_accounted_for_from_the_criterion_to_each_outlet(night):
    order = flood(night)
    account = report(night).get_element_by_id(f"n{order.id}")
    assert texts(account, "ol/li") == [
        "02:00 基準に到達",
        "02:00 提案",
        "02:03 保留「現地を確認中」 ― 当直",
        "02:40 承認 ― 副市長（電話で指示、当直が記録）",
        "02:47 伝達済み：防災行政無線 ― 当直",
    ]
    assert texts(account, "h3/span") == ["提案から40分で決定、決定から7分で最初の伝達"]
    assert "伝達の記録なし：緊急速報メール、県" in account.text_content()
    drafts = [each.text for each in night.desk.dispatch(order.id).drafts if each.outlet != "cap"]
    assert [text for text in drafts if text not in account.text_content()] == []


def test_a_joint_decision_is_one_account_sent_once_and_timed_from_its_oldest_proposal(night):
    joint(night)
    document = report(night)
    (account,) = document.xpath("//article")
    assert sorted(texts(account, "p[b]")) == [
        "避難指示を発令｜土砂災害｜北",
        "避難指示を発令｜土砂災害｜南（決裁者の判断で追加）",
        "避難指示を発令｜洪水（本川）｜北、南",
    ]
    assert texts(account, "ol/li")[1:] == [
        "01:00 提案",
        "01:10 決裁者を呼び出し",
        "01:12 承認 ― 市長",
        "01:16 伝達済み：すべての手段 ― 当直",
    ]
    assert "伝達の記録" not in document.text_content()
    assert rows(document, "発令にかかった時間")[2] == ["基準到達から最初の伝達まで", "16分", "16分", "1回"]


def test_the_first_page_says_what_was_ordered_and_what_to_look_into(night):
    order = flood(night)
    document = report(night)
    assert texts(document, "//p[@class='headline']") == [
        "7/6 02:40 から、全3地区のうち2地区に避難情報を出しました。最も高かったのは避難指示（2地区）です。"
        "7/6 04:00 にすべて終了しました。この間の決定は2回です。"
    ]
    assert rows(document, "発令の状況") == [["洪水", "―", "7/6 02:40〜 計2地区", "―", "7/6 04:00", "300人"]]
    missed, slow, unsent, partly_sent = concerns(document)
    assert "7/6 01:30 の高齢者等避難（洪水（本川）｜北、南）で、30分にわたり" in missed
    assert f"最長は40分（#{order.id} 7/6 02:40 避難指示を発令）" in slow
    assert unsent.startswith("伝達の記録がない決定が1回") and f"#{order.id}" in partly_sent


def test_the_second_page_shows_when_each_district_waited_and_was_under_an_order(night):
    flood(night)
    (row,) = section(report(night, "00:00", "10:00"), "地区ごと").getnext().xpath(".//tr[td]")
    assert texts(row, "td") == ["北、南", "", "4", "1時間20分"]
    bars = [(bar.get("class"), bar.get("x"), bar.get("width")) for bar in row.xpath(".//rect")]
    assert bars == [
        ("level4", "26.67%", "13.33%"),
        ("waiting", "15.0%", "5.0%"),
        ("waiting", "20.0%", "6.67%"),
    ]


def test_an_order_from_before_the_period_is_in_force_in_it(night):
    joint(night)
    document = report(night, "02:00", "03:00")
    assert [(row[0], row[4]) for row in rows(document, "発令の状況")] == [
        ("土砂災害", "発令中"),
        ("洪水", "発令中"),
    ]
    assert "すでに発令中" in texts(document, "//p[@class='headline']")[0]


def test_a_press_on_a_replaced_card_leaves_only_the_rest_undecided(night):
    night.reads("01:00", warning_landslide=4, risk_landslide={"": 0, "北": 4})
    old = night.card
    night.reads("01:02", risk_landslide={"": 0, "北": 4, "南": 4})
    night.waits_until("01:04")
    night.desk.approve_card(old.id, MAYOR, old.seal)
    document = report(night)
    assert texts(document, "//article/h3/span") == ["提案から4分で決定"]
    ((proposed, what, ending, _),) = rows(document, "決定されなかった提案")
    assert (proposed, ending) == ("7/6 01:02", "未決定のまま") and "土砂災害｜南" in what


def test_a_call_to_the_approvers_counts_for_every_proposal_on_the_card(night):
    night.reads("01:00", stage={"大橋": "2.50"}, warning_landslide=4, risk_landslide={"": 0, "北": 4})
    night.waits_until("01:11")
    undecided = rows(report(night), "決定されなかった提案")
    assert ["01:10 決裁者を呼び出し" in row[1] for row in undecided] == [True, True]


def test_a_criterion_met_under_an_order_is_shown_on_its_decision(night):
    joint(night)
    night.reads("01:30", rain_1h={"役場": 160})
    assert "発令後の該当：01:30 基準L4rain" in texts(report(night), "//article/p")


def test_a_lifting_by_judgement_answers_the_proposal_to_lift(night):
    flood(night)
    night.reads("04:10", warning_tsunami="advisory")
    night.press()
    night.reads("05:00", warning_tsunami="none")
    night.waits_until("05:05")
    night.lift(Threat(Hazard.TSUNAMI), ["浜"], MAYOR)
    document = report(night)
    assert texts(document, "(//article)[last()]/ol/li")[1:] == ["05:00 提案", "05:05 判断により解除 ― 市長"]
    assert "解除" not in section(document, "決定されなかった").text_content()


def test_a_sending_just_after_the_period_still_counts(night):
    flood(night)
    assert rows(report(night, "02:35", "02:45"), "発令にかかった時間")[2][1] == "47分"


def test_a_proposal_that_nobody_decided_is_shown_with_how_long_it_waited(night):
    night.reads("01:00", warning_landslide=4)
    night.reads("01:30", warning_landslide=0)
    night.waits_until("06:00")
    ((proposed, _, ending, length),) = rows(report(night), "決定されなかった提案")
    assert (proposed, ending, length) == ("7/6 01:00", "7/6 01:30 基準から外れる", "30分")


def test_an_undecided_proposal_names_the_districts_that_left_it_undecided(night):
    night.reads("01:00", warning_landslide=3, risk_landslide={"": 0, "北": 3, "南": 3})
    night.reads("01:30", risk_landslide={"": 0, "南": 3})
    night.stays("02:00", "03:00", risk_landslide={"": 0, "南": 3})
    assert night.pending.districts == ("南",)
    assert "土砂災害｜北、南" in rows(report(night), "決定されなかった提案")[0][1]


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


def test_the_overview_prints_on_two_sheets_and_only_the_radio_text_is_printed(night, browser_page):  # noqa: F811
    flood(night)
    browser_page.set_content(page(night.desk.pack, night.store, (at("00:00"), at("06:00")), {}, ()))
    assert len(re.findall(rb"/Type\s*/Page\b", browser_page.pdf(prefer_css_page_size=True))) == 3
    browser_page.emulate_media(media="print")
    assert browser_page.locator(".spoken").first.is_visible()
    assert not browser_page.locator("summary").first.is_visible()
