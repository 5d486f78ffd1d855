"""Kure at its worst. The sandbox refuses whatever breaks a limit, and the fixture fails on any refusal."""

import re
from decimal import Decimal

import pytest

from bot.domain.readings.readings import Reading
from bot.domain.state.proposals import Notice, Topic
from bot.fakes.page import SandboxPage
from bot.files.packs import load_rulebook
from bot.slack.blocks import Message, fitted, text
from tests import town
from tests.browser import browser_page  # noqa: F401
from tests.slack.room import CLERK
from tests.town import MAYOR, readings


@pytest.fixture(scope="module")
def kure():
    return load_rulebook("kure")


def everything_at_once(room):
    pack = room.desk.pack
    stages = [
        Reading(room.now, "stage", g.name, max(g.thresholds.values()) + Decimal("0.1")) for g in pack.gauges
    ]
    levels = dict.fromkeys(
        ("warning_landslide", "warning_rain", "warning_surge", "risk_landslide", "risk_flood"), 5
    )
    room.desk.take([*stages, *readings(pack, room.now, **levels, warning_tsunami="major")])
    room.desk.announce(Notice(Topic.BLIND, "気象庁", criteria=tuple(each.id for each in pack.criteria)))


def test_every_hazard_and_river_at_once_fits_with_the_most_urgent_first(rooms, kure):
    room = rooms(kure)
    everything_at_once(room)
    room.settle()
    proposals = room.desk.overview().proposals
    assert len(proposals) >= len(kure.pack.rivers) + 3
    tsunami, joint = room.cards()
    assert "津波" in tsunami.text
    assert [each.name for each in kure.pack.rivers if each.name not in joint.visible] == []
    assert room.showing("省略") == []

    room.mayor.command("/hinan 状況")
    room.mayor.wait_for_ephemeral("判断基準の版")
    status = "\n".join(page.visible for page in room.mayor.ephemerals)
    assert [each.id for each in room.desk.cards() if f"提案 #{each.id}" not in status] == []
    room.mayor.open_home()
    assert "津波" in room.mayor.wait_for_home().visible
    for person, line in ((room.deputy, "根拠"), (room.clerk, "根拠 中央")):
        person.command(f"/hinan {line}")
        person.wait_for_ephemeral("判断基準の版")

    details = room.details(joint)
    assert [each.threat.hazard for each in proposals if f"提案 #{each.id}\n" not in details] == ["tsunami"]
    room.visitor.choose(joint, "more", "文案を見る（何も起きません）")
    room.visitor.wait_for_modal("未承認")
    room.mayor.press(joint, "approve")
    room.slack.wait_for_reply(joint, "伝達の確認")
    room.desk.hand_over(MAYOR, "あ" * 2000)
    room.slack.wait_for_message("【引継】")
    assert room.workspace.health().plain_posts == 0


def test_landslides_and_floods_at_three_levels_fit_a_phone_down_to_the_button(rooms, kure, browser_page):  # noqa: F811
    room, pack = rooms(kure), kure.pack
    room.reads(
        "02:00",
        warning_landslide=3,
        risk_landslide={each.name: 3 + n % 3 for n, each in enumerate(pack.districts)},
        risk_flood={each.name: 3 + n % 3 for n, each in enumerate(pack.rivers)},
    )
    (card,) = room.asking()
    assert len(re.findall("^(?:土砂災害|洪水)：", card.visible.partition("[ 承認 ]")[0], re.MULTILINE)) == 6
    with SandboxPage(room.slack) as page:
        browser_page.goto(page.url)
        top = browser_page.get_by_role("heading", name="【提案】").bounding_box()["y"]
        button = browser_page.get_by_role("button", name="承認", exact=True).bounding_box()
        assert button["y"] + button["height"] - top < browser_page.locator("main").bounding_box()["height"]


def giant():
    """48 districts and 24 rivers, all with long names. Each hazard has a quarter of them at each level."""
    districts = [f"第{number}区の名前はとても長いのです" for number in range(48)]
    hazards = ["landslide", "inundation", "surge", "wind", "flood"]
    rivers = [
        {"name": f"第{n}号のとても長い名前の川", "kind": "他", "districts": districts[n::24]}
        for n in range(24)
    ]
    criteria = [
        {
            "id": f"{hazard}{level}{len(kinds)}",
            "hazard": hazard,
            "level": level,
            "when": f"risk.{'flood' if kinds else 'landslide'} >= {level}",
            "text": "とても長い基準" * 40,
            "cite": "1",
            "rivers": kinds,
        }
        for hazard, kinds in (*((hazard, []) for hazard in hazards), ("flood", ["他"]))
        for level in (3, 4, 5)
    ]
    kept = ("name", "code", "latitude", "longitude", "manual", "jma", "voice")
    tables = {key: value for key, value in town.parse_toml(town.PACK, "constructed").items() if key in kept}
    tables |= {"district": [{"name": name, "hazards": hazards} for name in districts], "river": rivers}
    return town.Rulebook(town.Pack.model_validate({**tables, "criterion": criteria, "version": "1"}))


def test_a_card_of_every_hazard_at_every_level_fits_and_hides_no_line(rooms):
    room = rooms(giant())
    pack = room.desk.pack
    room.reads(
        "02:00",
        risk_landslide={each.name: 2 + n % 4 for n, each in enumerate(pack.districts)},
        risk_flood={each.name: 2 + n % 4 for n, each in enumerate(pack.rivers)},
    )
    (card,) = room.asking()
    asked = card.visible.partition("[ 承認 ]")[0]
    assert len(re.findall(r"^\w+：第.* ほか\d+地区", asked, re.MULTILINE)) == 6 * 3
    assert "続きは /hinan 根拠" in room.details(card)
    room.mayor.press(card, "一部承認")
    room.mayor.submit()
    room.mayor.submit()
    room.slack.wait_for_reply(card, "伝達の確認")
    room.slack.wait_for_edit(card, "承認しました")
    assert room.workspace.health().plain_posts == 0


def test_any_of_several_hundred_shelters_can_be_picked(rooms, kure):
    room, names = rooms(kure), {shelter.name for shelter in kure.pack.shelters}
    room.clerk.command("/hinan 避難所")
    assert {each.value for each in room.clerk.wait_for_modal().control("open").options} == names
    assert len(names) > 100
    room.clerk.submit(open=sorted(names)[:120])
    room.slack.wait_for_message(sorted(names)[119])
    room.clerk.command("/hinan 避難所")
    assert len(room.clerk.wait_for_modal().control("close").options) == 120


def test_what_cannot_fit_says_where_the_rest_is_and_keeps_its_ending():
    *_, cut, ending = fitted(text(*["あ" * 99] * 500), "/hinan 根拠", text("終わり"))
    assert "続きは /hinan 根拠" in cut["elements"][0]["text"]
    assert ending["text"]["text"] == "終わり"


def test_a_notification_stays_within_its_limit_once_escaped_and_keeps_its_mention():
    notification = Message("<" * 3000, [], [CLERK]).payload()["text"]
    assert len(notification) <= 4000
    assert notification.endswith(f"&lt;… <@{CLERK}>")
