"""Kure at its worst. The sandbox refuses whatever breaks a limit, and the fixture fails on any refusal."""

from decimal import Decimal

import pytest

from bot.domain.readings.readings import Reading
from bot.domain.state.proposals import Notice, Topic
from bot.files.packs import load_rulebook
from bot.slack.blocks import Message, fitted, text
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
    for card, proposal in zip(room.cards(), proposals, strict=True):
        assert f"{proposal.threat.label}｜{'、'.join(proposal.districts)}" in card.text
    assert "津波" in room.cards()[0].text
    assert room.showing("省略") == []

    room.mayor.command("/hinan 状況")
    room.mayor.wait_for_ephemeral("判断基準の版")
    status = "\n".join(page.visible for page in room.mayor.ephemerals)
    assert [each.id for each in proposals if f"提案 #{each.id} " not in status] == []
    room.mayor.open_home()
    assert "津波" in room.mayor.wait_for_home().visible
    for person, line in ((room.deputy, "根拠"), (room.clerk, "根拠 中央")):
        person.command(f"/hinan {line}")
        person.wait_for_ephemeral("判断基準の版")

    widest = max(room.cards(), key=lambda card: len(card.text))
    room.visitor.choose(widest, "more", "文案を見る（何も起きません）")
    room.visitor.wait_for_modal("未承認")
    room.mayor.press(widest, "approve")
    room.slack.wait_for_reply(widest, "伝達の確認")
    room.desk.hand_over(MAYOR, "あ" * 2000)
    room.slack.wait_for_message("【引継】")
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
