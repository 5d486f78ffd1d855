"""An upgrade in the middle of a storm: the database and the posted buttons of an earlier release still work.

The storm is constructed. Release 879a5fa wrote the files in `released-879a5fa/`, running the `kure` pack
against the played Slack, which went down at 10:06. Never edit or regenerate them. These tests look at what
is in force and what the log holds, so a change of wording or of layout is no reason to change them.

    Orders     5 黒瀬川, 6 二河川 (its radio text edited and sent), 7 surge, 18 landslide (not yet posted)
    Proposals  see PROPOSALS; 15 became order 18, but its card still has buttons; 19 is not yet posted
    Questions  14 yes or no about 黒瀬川上流, 17 for the missing level at 町田
"""

import json
import sqlite3
from contextlib import closing
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

import pytest

from bot.files.packs import load_rulebook
from tests.slack.room import CLERK, MAYOR

RELEASED = Path(__file__).with_name("released-879a5fa")
ENTRIES, HEAD = 27, "45d6cd150630197fdb188865bace818c1f1c0275a5560c43c6c3c964b9b61cc4"
COAST = "天応 吉浦 中央 警固屋 阿賀 広 仁方 川尻 安浦 音戸 倉橋 下蒲刈 蒲刈 豊浜 豊"
ORDERS = {
    ("黒瀬川", 4, "阿賀 広"),
    ("二河川", 4, "中央 昭和"),
    ("surge", 4, COAST),
    ("landslide", 4, "天応"),
}
PROPOSALS = {
    8: ("issue", "open", ("野呂川", 5, "安浦")),  # suspect
    9: ("issue", "open", ("黒瀬川上流", 3, "郷原")),
    10: ("issue", "open", ("堺川", 3, "中央")),
    11: ("issue", "open", ("内神川", 3, "中央")),
    12: ("issue", "held", ("大谷川", 3, "阿賀")),
    13: ("lift", "open", ("surge", 4, COAST)),
    16: ("supplement", "open", ("二河川", 4, "中央 昭和")),
    19: ("issue", "open", ("高田川", 4, "豊")),
}
ADDED = "二河橋は通れません。"


@pytest.fixture(scope="module")
def kure():
    return load_rulebook("kure")


@pytest.fixture
def stopped(rooms, kure):
    """The room with the old database and the old messages, before the bot reaches Slack."""
    room = rooms(kure, started=False)
    room.store.close()
    room.path.unlink()
    with closing(sqlite3.connect(room.path)) as old:
        old.executescript((RELEASED / "storm.sql").read_text("utf-8"))
    posted = json.loads((RELEASED / "messages.json").read_text("utf-8"))["messages"]
    room.old = [put_back(room.slack, message) for message in posted]
    room.restarts("10:07")
    return room


@pytest.fixture
def storm(stopped):
    stopped.start()
    stopped.settle()
    return stopped


def put_back(slack, old):
    """Into the played Slack, under the ts that the database knows it by."""
    blocks = [{"type": "actions", "elements": [element(**each)]} for each in old.get("controls", ())]
    given = {"text": old["text"], "blocks": blocks, "thread_ts": old.get("thread_ts")}
    with slack._space.changing():
        new = slack._space.post(old["channel"], given, only_for=old.get("only_for", ""))
        del slack._space.messages[new.ts]
        slack._space.messages[old["ts"]] = replace(new, payload=new.payload | {"ts": old["ts"]})
        return slack._space.messages[old["ts"]]


def element(type, action_id, values):
    options = [{"text": {"type": "plain_text", "text": "-"}, "value": value} for value in values]
    return {
        "type": type,
        "action_id": action_id,
        **(options[0] if type == "button" else {"options": options}),
    }


def press(room, person, action, number=0, detail="", *, private=False):
    """Presses a button, or picks from a menu, as the old release posted it. Gives its message."""
    for message in room.old:
        for control in message.controls:
            if (control.action_id.partition("/")[0], bool(message.only_for)) != (action, private):
                continue
            for value in [option.value for option in control.options] or [control.value]:
                if value.split(":", 4)[2::2] == [str(number), detail]:
                    if control.options:
                        person.choose(message, control, value)
                    else:
                        person.press(message, control)
                    return message
    raise LookupError(f"No old {action} button for {number} {detail}")


def gist(matter):
    return matter.threat.river or matter.threat.hazard, matter.level, " ".join(matter.districts)


def in_force(room):
    return {gist(order) for order in room.desk.overview().orders}


def since(room, kind):
    """Such events as have been logged since the upgrade."""
    return [event for event in room.events()[ENTRIES:] if event.kind == kind]


def logged(room, kind):
    """Waits for one, and for what it posts."""
    events = room.slack.wait_until(lambda: since(room, kind))
    room.settle()
    assert list(room.store.log.faults()) == []
    return events


def test_the_log_is_whole(stopped):
    entries = list(stopped.store.log.entries())
    assert (entries[ENTRIES - 1].hash, list(stopped.store.log.faults())) == (HEAD, [])
    approvals = [entry for entry in entries if entry.event.kind == "approved"]
    assert {gist(entry.event.bulletin) for entry in approvals} == ORDERS
    assert all(entry.event.by.user == MAYOR and entry.drafts for entry in approvals)


def test_the_orders_proposals_and_questions_stand(stopped):
    now = stopped.desk.overview()
    assert in_force(stopped) == ORDERS
    assert {each.id: (each.act, each.standing, gist(each)) for each in now.proposals} == PROPOSALS
    assert {number: gist(stopped.desk.proposal(number)) for number in PROPOSALS} == {
        each.id: gist(each) for each in now.proposals
    }
    assert [each.id for each in now.proposals if each.suspect] == [8]
    assert stopped.desk.proposal(12).reason == "現地を確認中"
    assert {14, 17} <= {each.id for each in now.questions}
    assert since(stopped, "proposed") == []


def test_the_edited_draft_and_its_checklist_stand(stopped):
    dispatch = stopped.desk.dispatch(6)
    assert [each.outlet for each in dispatch.drafts if ADDED in each.text] == ["radio"]
    assert [(each.item, each.by.user) for each in dispatch.sent] == [("防災行政無線", CLERK)]
    assert len(dispatch.unsent) == 11


def test_the_unsent_posts_go_out_and_can_be_acted_on(stopped):
    assert stopped.store.database.rows("SELECT seq FROM outbox WHERE seq <= ?", ENTRIES) == [(26,), (27,)]
    stopped.start()
    stopped.settle()
    new = stopped.slack.everything()[len(stopped.old) :]
    radio = stopped.desk.dispatch(18).drafts[0].parts[0]
    assert len([each for each in new if radio in each.text or radio in each.visible]) == 1
    card = next(each for each in new if "高田川" in each.visible and each.buttons and each.in_channel)
    stopped.mayor.press(card, "approve")
    logged(stopped, "approved")
    assert in_force(stopped) == ORDERS | {PROPOSALS[number][2] for number in (9, 10, 11, 19)}


def test_no_old_message_is_left_asking_for_what_is_done(storm):
    def asking():
        now = (storm.slack.latest(each) for each in storm.old if not each.only_for)
        buttons = (button for each in now for button in each.buttons if button.action_id == "approve")
        return {int(button.value.split(":")[2]) for button in buttons}

    assert asking() == {8, 9, 10, 11, 12, 13, 16}
    storm.mayor.press(next(card for card in storm.cards() if "高田川" in card.visible), "approve")
    logged(storm, "approved")
    assert asking() == {8, 12, 13}


@pytest.mark.parametrize("number", [8, 9, 10, 12], ids=["suspect", "open", "one of two alike", "held"])
def test_approve_orders_what_its_card_showed_and_no_more(storm, number):
    card = press(storm, storm.mayor, "approve", number)
    assert [(each.proposal.id, each.by.user) for each in logged(storm, "approved")] == [(number, MAYOR)]
    assert in_force(storm) == ORDERS | {PROPOSALS[number][2]}
    storm.slack.wait_for_edit(card)


def test_approve_lifts(storm):
    press(storm, storm.mayor, "approve", 13)
    logged(storm, "approved")
    assert in_force(storm) == ORDERS - {("surge", 4, COAST)}


def test_approve_passes_on_a_supplement(storm):
    press(storm, storm.mayor, "approve", 16)
    assert [each.bulletin.act for each in logged(storm, "approved")] == ["supplement"]
    assert in_force(storm) == ORDERS


@pytest.mark.parametrize(("who", "number"), [("mayor", 15), ("clerk", 9)], ids=["decided", "no approver"])
def test_approve_is_still_refused(storm, who, number):
    person = getattr(storm, who)
    before = len(person.ephemerals)
    press(storm, person, "approve", number)
    storm.slack.wait_until(lambda: person.ephemerals[before:])
    assert (since(storm, "approved"), in_force(storm)) == ([], ORDERS)


def test_hold_on_a_private_status(storm):
    press(storm, storm.clerk, "hold", 8, private=True)
    storm.clerk.submit(reason="水位計を確認中")
    assert [(each.proposal.id, each.by.user) for each in logged(storm, "held")] == [(8, CLERK)]


def test_hold(storm):
    press(storm, storm.clerk, "hold", 10)
    storm.clerk.submit(reason="巡視中")
    assert [(each.proposal.id, each.proposal.reason) for each in logged(storm, "held")] == [(10, "巡視中")]
    assert (storm.desk.proposal(11).standing, in_force(storm)) == ("open", ORDERS)


@pytest.mark.parametrize(("choice", "number", "kind"), [("take", 9, "taken"), ("dismiss", 16, "dismissed")])
def test_take_and_dismiss(storm, choice, number, kind):
    press(storm, storm.mayor, "more", number, choice)
    assert [each.proposal.id for each in logged(storm, kind)] == [number]
    assert in_force(storm) == ORDERS


def test_preview(storm):
    press(storm, storm.clerk, "more", 9, "preview")
    storm.clerk.wait_for_modal("郷原")
    assert in_force(storm) == ORDERS


def test_change(storm):
    press(storm, storm.mayor, "more", 9, "change")
    storm.mayor.submit(level="4")
    storm.mayor.submit()
    logged(storm, "approved")
    assert in_force(storm) == ORDERS | {("黒瀬川上流", 4, "郷原")}


def test_together_leaves_out_the_held_one(storm):
    press(storm, storm.mayor, "more", 10, "together")
    storm.mayor.submit()
    logged(storm, "approved")
    assert in_force(storm) == ORDERS | {PROPOSALS[number][2] for number in (9, 10, 11)}


@pytest.mark.parametrize(("answer", "proposed"), [("yes", [("黒瀬川上流", 4, "郷原")]), ("no", [])])
def test_answer(storm, answer, proposed):
    press(storm, storm.clerk, answer, 14)
    (event,) = logged(storm, "answered")
    assert (event.question.id, event.question.answer) == (14, answer == "yes")
    assert [gist(each.proposal) for each in since(storm, "proposed")] == proposed


def test_fill(storm):
    press(storm, storm.clerk, "fill", 17)
    storm.clerk.submit({storm.clerk.wait_for_modal().controls[0]: "3.60"})
    (reading,) = logged(storm, "reported")[0].readings
    assert (reading.signal, reading.place, reading.value) == ("stage", "町田", Decimal("3.60"))


def test_correct_report(storm):
    press(storm, storm.clerk, "correct_report", detail="report.levee 二河川")
    storm.clerk.submit(value="none")
    (reading,) = logged(storm, "reported")[0].readings
    assert (reading.signal, reading.place, reading.value) == ("report.levee", "二河川", "none")


def test_sent(storm):
    press(storm, storm.clerk, "sent", 6, "緊急速報メール")
    assert [(each.bulletin.id, each.detail) for each in logged(storm, "sent")] == [(6, "緊急速報メール")]
    assert [each.item for each in storm.desk.dispatch(6).sent] == ["防災行政無線", "緊急速報メール"]
    assert storm.desk.dispatch(5).sent == ()


def test_edit_goes_on_from_the_earlier_edit(storm):
    press(storm, storm.clerk, "edit", 6, "radio")
    (text,) = storm.clerk.wait_for_modal().control("text").initial
    storm.clerk.submit(text=f"{text}至急")
    logged(storm, "edited")
    assert storm.desk.dispatch(6).drafts[0].text.endswith(f"{ADDED}至急")


def test_amend_lifts_one_river_in_part(storm):
    press(storm, storm.mayor, "amend", 6)
    storm.mayor.submit(act="lift")
    storm.mayor.submit(districts=["昭和"])
    storm.mayor.submit()
    logged(storm, "lifted")
    assert in_force(storm) == ORDERS - {("二河川", 4, "中央 昭和")} | {("二河川", 4, "中央")}


def test_a_command_button_of_a_status(storm):
    press(storm, storm.clerk, "command", detail="通報", private=True)
    storm.clerk.submit(kind="stage")
    storm.clerk.submit(place="二河", value="2.60")
    assert [each.place for each in logged(storm, "reported")[0].readings] == ["二河"]
