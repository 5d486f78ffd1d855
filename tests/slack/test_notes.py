"""Questions and notices."""

from tests.slack.room import CLERK, DEPUTY, MAYOR
from tests.town import CRITERIA, town


def notes(room):
    room.settle()
    return [each for each in room.messages() if "【提案】" not in each.text]


def test_questions_and_notices_that_arise_together_are_one_message(room):
    room.reads("17:30", warning_landslide=2, risk_landslide=0, warning_rain=3)
    (message,) = notes(room)
    assert [
        words for words in ("今夜強い雨", "大橋 水位が不明", "第1配備") if words not in message.visible
    ] == []
    room.clerk.press(message, "いいえ")
    answered = room.slack.wait_for_edit(message, "の回答：いいえ")
    assert [each.label for each in answered.buttons] == ["判断で発令", "入力する"]
    assert len(notes(room)) == 1


def test_reminders_of_several_questions_are_one_message(rooms):
    second = ("F3night", "flood", 3, "evening and warning.landslide >= 2", 'ask = "川も増えますか"')
    room = rooms(town([*CRITERIA, second]))
    room.reads("17:00", warning_landslide=2, risk_landslide=0)
    room.settle()
    room.waits_until("17:10")
    _, reminder = notes(room)
    assert reminder.visible.count("未回答") == 2


def test_a_notice_that_comes_after_the_message_is_a_new_one_even_at_the_same_instant(room):
    room.reads("17:30", warning_landslide=2, risk_landslide=0)
    room.settle()
    room.reads("17:30", warning_surge=4)
    first, second = notes(room)
    assert ("高潮" in first.visible, "高潮" in second.visible) == (False, True)


def test_a_level_that_the_pack_has_no_criterion_for_reaches_every_approver(room):
    room.reads("02:00", warning_surge=5)
    (message,) = notes(room)
    assert message.mentions == {"channel", MAYOR, DEPUTY, CLERK}
    room.mayor.press(message, "判断で発令")
    room.mayor.wait_for_modal("災害の種類")


def test_such_a_notice_is_never_given_up_while_slack_refuses_it(room):
    room.slack.faults.refuse("chat.postMessage", "access_denied", containing="高潮")
    room.reads("02:00", warning_surge=4)
    room.slack.wait_for_message("Slackが受け付けない投稿があります")
    room.slack.faults.mend()
    assert MAYOR in room.slack.wait_for_message("高潮").mentions


def test_whether_a_river_is_rising_takes_a_yes_or_a_reading(rooms):
    room = rooms(town([("F3", "flood", 3, "stage >= 避難判断水位 and rising", "")]))
    room.reads("02:00", stage={"大橋": "2.20"})
    (question,) = notes(room)
    assert [each.label for each in question.buttons] == ["はい", "いいえ", "水位を入力する"]
    room.clerk.press(question, "はい")
    room.slack.wait_for_message("【提案】🟥")
