"""A question's card: a judgement to make, or readings to look up."""

from collections.abc import Sequence

from bot import phrases
from bot.domain.state.proposals import Question
from bot.domain.times import NEVER
from bot.slack.blocks import Json, Message, actions, button, fitted, small, text
from bot.slack.cards.wording import credit, named, seal_of, values
from bot.slack.duty import Duty


def card(duty: Duty, question: Question, lead: str = "確認", calls: Sequence[str] = ()) -> Message:
    now, asked = duty.desk.clock(), phrases.question(question)
    if question.answered_by:
        said = f"✅ {phrases.person(question.answered_by)} の回答：{'はい' if question.answer else 'いいえ'}"
        return Message(f"{said}｜{asked}", small(asked, said))
    if not question.pending:
        said = f"【確認は終了】#{question.id}｜{question.hazard.label}｜{question.text or '不明な値の入力'}"
        return Message(said, small(said))
    deadline = question.deadline and phrases.clock_time(question.deadline, now)
    blocks = [
        *text(f"❓ {asked}", f"夜に備える発令は {deadline} までです。" if deadline else ""),
        *small(
            *values(question.findings, now),
            named("河川", question.rivers if len(question.rivers) > 3 else ()),
            named("地区", () if question.gaps else question.districts),
            named("基準", () if question.gaps else question.cites),
            "「はい」で提案が出ます。発令にはその承認が必要です。" * (not question.gaps),
            credit(each for found in question.findings for each in found.readings),
        ),
    ]
    return Message(
        f"【{lead}】{asked}", fitted(blocks, "/hinan 根拠", buttons(duty, question)), calls or duty.staff
    )


def reminder(duty: Duty, question: Question) -> Message:
    """The last one before a deadline calls the approvers too."""
    last_call = question.deadline and question.due == NEVER
    return card(duty, question, "未回答", duty.team if last_call else ())


def buttons(duty: Duty, question: Question) -> list[Json]:
    ticket = duty.ticket(question.id, seal_of(question.time))
    if question.gaps:
        return actions(button("入力する", "fill", ticket, style="primary"))
    return actions(button("はい", "yes", ticket), button("いいえ", "no", ticket))
