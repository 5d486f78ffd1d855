"""Whatever was acknowledged is carried out, or the channel is told."""

import sqlite3
from contextlib import closing

from bot.domain.state.events import Happening
from bot.fakes.jma import SandboxJma
from bot.fakes.slack import SandboxSlack
from bot.store.presses import Presses
from tests import running
from tests.slack.room import CLERK, MAYOR

LOST = "記録されていないおそれがあります"


def stored(room):
    return Presses(room.path).waiting()


def as_if_killed_after(room, act):
    """The presses that a kill just after the ack would leave. The desk is kept busy until they are read."""
    with room.store.database.transaction():
        act()
        left = stored(room)
    room.slack.wait_until(lambda: not stored(room))
    room.settle()
    return left


def starts_with(rooms, presses, clock="02:01"):
    """The same night up to the card, in a room that has not seen the presses."""
    room = rooms()
    card = room.flood()
    for press in presses:
        Presses(room.path).put(press)
    room.restart(clock)
    return room, card


def test_a_press_acknowledged_while_the_database_is_locked_survives_a_real_kill(tmp_path):
    with SandboxSlack() as slack, SandboxJma() as jma:
        words = ("run", "--config", running.write_config(tmp_path, slack, jma))
        with running.process(*words, environment=slack.environment) as first:
            slack.wait_for_connection(timeout=60)
            slack.user(CLERK).command("/hinan 水位 二河 3.20")
            card = slack.wait_for_message("警戒レベル5")
            with closing(sqlite3.connect(tmp_path / "hinan.db")) as other:
                other.execute("BEGIN IMMEDIATE")
                slack.user(MAYOR).press(card, "approve")
                first.kill()
                first.wait()
        with running.process(*words, environment=slack.environment):
            assert "市長 が承認しました" in slack.wait_for_message("承認しました", timeout=60).visible
        assert not [each for each in slack.messages() if LOST in each.visible]


def test_a_press_that_was_carried_out_just_before_the_kill_is_not_doubled_or_told(room):
    card = room.flood()
    (press,) = as_if_killed_after(room, lambda: room.mayor.press(card, "approve"))
    Presses(room.path).put(press)
    room.restart("02:01")
    room.slack.wait_until(lambda: not stored(room))
    assert (len(room.events(Happening.APPROVED)), room.showing(LOST)) == (1, [])


def test_a_press_from_long_before_the_restart_is_told_and_not_carried_out(rooms):
    first = rooms()
    card = first.flood()
    room, _ = starts_with(
        rooms, as_if_killed_after(first, lambda: first.mayor.press(card, "approve")), "02:11"
    )
    told = room.slack.wait_for_message(LOST)
    assert "02:00 市長：「承認" in told.visible
    assert told.mentions == {MAYOR, CLERK}
    assert room.orders() == []


def test_a_lost_form_and_a_lost_command_are_told_in_one_message(rooms):
    first = rooms()
    first.clerk.press(first.flood(), "hold")
    first.clerk.wait_for_modal()

    def act():
        first.clerk.submit(reason="確認中")
        first.clerk.command("/hinan 水位 大橋 2.60")
        first.clerk.command("/hinan 状況")

    room, _ = starts_with(rooms, as_if_killed_after(first, act))
    told = room.slack.wait_for_message(LOST)
    assert "保留の「保留する」" in told.visible
    assert "/hinan 水位 大橋 2.60" in told.visible
    assert "：/hinan 状況" not in told.visible
    room.slack.wait_until(lambda: not stored(room))


def test_a_press_that_would_have_opened_a_form_is_told(rooms):
    first = rooms()
    card = first.flood()
    room, _ = starts_with(rooms, as_if_killed_after(first, lambda: first.clerk.press(card, "hold")))
    assert "「保留" in room.slack.wait_for_message(LOST).visible


def test_a_press_that_a_locked_database_defeats_is_told_even_after_a_restart_and_never_carried_out(room):
    card = room.flood()
    room.slack.faults.refuse("chat.postMessage", "http_503")
    with closing(sqlite3.connect(room.path)) as other:
        other.execute("BEGIN IMMEDIATE")
        room.mayor.press(card, "approve")
        room.mayor.wait_for_ephemeral("記録されていません")
    room.restart("02:01")
    room.slack.faults.mend()
    room.slack.wait_for_message(LOST)
    assert room.orders() == []


def test_a_press_that_cannot_be_stored_is_carried_out_before_its_ack(room):
    card = room.flood()
    Presses(room.path).folder.write_text("a file where the folder should be")
    room.mayor.press(card, "approve")
    assert len(room.orders()) == 1


def test_a_damaged_press_does_not_stop_the_others(rooms):
    first = rooms()
    card = first.flood()
    (press,) = as_if_killed_after(first, lambda: first.mayor.press(card, "approve"))
    room = rooms()
    room.flood()
    presses = Presses(room.path)
    presses.put(press)
    (presses.folder / "damaged.json").write_bytes(b"\0\0")
    room.restart("02:01")
    assert room.logged(Happening.APPROVED)[0].by.user == MAYOR
