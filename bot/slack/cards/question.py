"""A question: a judgement to make, or readings to look up."""

from bot import phrases
from bot.domain.state.proposals import Question
from bot.domain.times import NEVER
from bot.slack.blocks import Json, actions, button
from bot.slack.cards.notes import Note
from bot.slack.cards.wording import credit, named, seal_of, values
from bot.slack.duty import Duty


def note(duty: Duty, question: Question, *, again: bool = False) -> Note:
    """`again` is for a reminder. The last one before a deadline calls the approvers too."""
    now, asked = duty.desk.clock(), phrases.question(question)
    if question.answered_by:
        said = f"✅ {phrases.person(question.answered_by)} の回答：{'はい' if question.answer else 'いいえ'}"
        return Note(f"{said}｜{asked}", over=True)
    if not question.pending:
        about = question.text or "不明な値の入力"
        return Note(f"【確認は終了】#{question.id}｜{question.hazard.label}｜{about}", over=True)
    deadline = question.deadline and phrases.clock_time(question.deadline, now)
    last_call = again and question.deadline and question.due == NEVER
    details = [
        *values(question.findings, now),
        named("河川", question.rivers if len(question.rivers) > 3 else ()),
        named("地区", () if question.gaps else question.districts),
        named("基準", () if question.gaps else question.cites),
        "「はい」で提案が出ます。発令にはその承認が必要です。" if _takes_yes_or_no(question) else "",
    ]
    return Note(
        f"【{'未回答' if again else '確認'}】{asked}",
        [
            f"❓ {'未回答：' if again else ''}{asked}",
            f"夜に備える発令は {deadline} までです。" if deadline else "",
        ],
        details,
        buttons(duty, question),
        duty.team if last_call else duty.staff,
        credit(each for found in question.findings for each in found.readings),
    )


def buttons(duty: Duty, question: Question) -> list[Json]:
    ticket = duty.ticket(question.id, seal_of(question.time))
    if not _takes_yes_or_no(question):
        return actions(button("入力する", "fill", ticket, style="primary"))
    reading = [button("水位を入力する", "fill", ticket)] if question.gaps else []
    return actions(button("はい", "yes", ticket), button("いいえ", "no", ticket), *reading)


def _takes_yes_or_no(question: Question) -> bool:
    return bool(question.rising_at or not question.gaps)
