"""The desk's doings in plain Japanese, for wherever they are shown: Slack, the console, a report.

Everything here is plain text. Whoever shows it escapes it.
"""

from collections.abc import Sequence
from datetime import datetime

from bot.domain.conditions.facts import Doubt
from bot.domain.evaluation.evidence import Finding, Ground
from bot.domain.hazards import order_name
from bot.domain.pack.pack import Pack
from bot.domain.people import Person, Refusal, Refused
from bot.domain.readings.readings import Reading
from bot.domain.state.bulletins import Act, Bulletin, Order
from bot.domain.state.cards import Line, Wider
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Notice, Proposal, Question, Topic
from bot.domain.times import JST

ACTS = {
    Act.ISSUE: "発令",
    Act.SUPPLEMENT: "追加情報",
    Act.LIFT: "解除",
    Act.LOWER: "引き下げ",
    Act.CORRECT: "訂正",
    Act.WITHDRAW: "取消",
    Act.ADVANCE: "事前のお知らせ",
    Act.PROMPT: "お知らせ",
}
HAPPENINGS = {
    Happening.PROPOSED: "提案",
    Happening.REVISED: "内容を更新",
    Happening.REPLACED: "提案を差し替え",
    Happening.LAPSED: "基準から外れる",
    Happening.REVIVED: "再び基準に該当",
    Happening.EXPIRED: "提案が失効",
    Happening.REPOSTED: "提案を再掲",
    Happening.REMINDED: "催促",
    Happening.ESCALATED: "決裁者を呼び出し",
    Happening.TAKEN: "対応中",
    Happening.HELD: "保留",
    Happening.DISMISSED: "見送り",
    Happening.APPROVED: "承認",
    Happening.ISSUED: "判断により発令",
    Happening.LIFTED: "判断により解除",
    Happening.LOWERED: "引き下げ",
    Happening.CORRECTED: "訂正",
    Happening.WITHDRAWN: "取消",
    Happening.SENT: "伝達済み",
    Happening.EDITED: "文案を修正",
    Happening.ASKED: "確認依頼",
    Happening.ANSWERED: "回答",
    Happening.DROPPED: "確認依頼を終了",
    Happening.ALSO_MET: "発令中の地区でほかの基準にも該当",
    Happening.NOTICED: "お知らせ",
    Happening.REPORTED: "通報",
    Happening.SHELTER_OPENED: "避難所を開設",
    Happening.SHELTER_CLOSED: "避難所を閉鎖",
    Happening.HANDED_OVER: "引継",
    Happening.SUMMARISED: "日報",
    Happening.PACK_CHANGED: "判断基準を更新",
    Happening.PAGED: "緊急呼び出し",
}
DOUBTS = {doubt: doubt.label for doubt in Doubt}
_RELATIONS = {">=": "以上", ">": "超", "<=": "以下", "<": "未満", "==": "", "!=": "以外"}
_REFUSALS = {
    Refusal.NOT_APPROVER: "この操作は決裁者だけができます。",
    Refusal.NOT_STAFF: "この操作は登録された職員だけができます。",
    Refusal.NOT_FOUND: "その番号の記録はありません。",
    Refusal.DECIDED: "すでに決定済みです。",
    Refusal.OUTDATED: "内容が変わったか、失効しています。最新の表示を確認してください。",
    Refusal.NO_DISTRICTS: "地区を1つ以上選んでください。",
    Refusal.OUT_OF_REACH: "指定できない内容です。",
    Refusal.IN_FORCE: "同じか、より高いレベルをすでに発令中の地区があります。",
    Refusal.NOT_IN_FORCE: "該当する発令がありません。",
    Refusal.AMBIGUOUS: "天端を超えた分か、水位かが分かりません。天端を超えたなら、この値で入力を：",
    Refusal.NO_REASON: "理由を入力してください。",
    Refusal.UNCHANGED: "すでにその状態です。",
    Refusal.BREAKS_LIMITS: "この文面は配信の条件を満たしません。",
}


def clock_time(moment: datetime, now: datetime | None = None) -> str:
    """With its date, unless `now` is on the same day."""
    local = moment.astimezone(JST)
    today = now is not None and now.astimezone(JST).date() == local.date()
    return f"{local:%H:%M}" if today else f"{local.month}/{local.day} {local:%H:%M}"


def places(districts: Sequence[str]) -> str:
    return "、".join(districts)


def matter(about: Proposal | Line | Wider | Bulletin | Order) -> str:
    """Level, hazard and place: what must survive in a notification."""
    return f"{order_name(about.threat.hazard, about.level)}｜{about.threat.label}｜{places(about.districts)}"


def person(who: Person) -> str:
    name = who.name or who.user
    return f"{who.relaying}（電話で指示、{name}が記録）" if who.relaying else name


def finding(found: Finding, now: datetime | None = None) -> str:
    """The value against its limit, with the reading's time and source."""
    said = f"{found.subject} {found.value or '不明'}"
    if found.limit and (found.limit != found.value or not found.holds):
        said += f"（基準 {found.limit}{_RELATIONS[found.relation]}）"
    if found.readings:
        said += f" {clock_time(found.readings[0].time, now)} {found.readings[0].source}".rstrip()
        said += _note(found.readings[0])
    return f"{said} ※要確認：{DOUBTS[found.doubt]}" if found.doubt else said


def _note(noted: Reading) -> str:
    return f"「{_one_line(noted.note)}」" if noted.note else ""


def _one_line(free_text: str) -> str:
    """On a line of its own, it could pass for the bot's words."""
    return " ".join(free_text.splitlines())


def ground(met: Ground) -> str:
    return f"{met.text}〔{met.cite}〕"


def reading(pack: Pack, entered: Reading) -> str:
    signal = pack.signals.get(entered.signal)
    value = "不明" if entered.value is None else str(entered.value)
    if signal and entered.value is not None and (signal.unit or value in signal.scale):
        value = signal.shown(signal.rank(entered.value))
    planned = f"（{clock_time(entered.at)} 予定）" if entered.at else ""
    note = _note(entered)
    return f"{entered.place} {signal.label if signal else entered.signal}：{value}{planned}{note}".strip()


def question(asked: Question) -> str:
    rivers = f"（{places(asked.rivers)}）" if 0 < len(asked.rivers) <= 3 else ""
    if asked.gaps and not asked.rising_at:
        missing = places([gap.label for gap in asked.gaps])
        return (
            f"{asked.hazard.label}：{missing}が不明で、判定できない基準があります。確認して入力してください。"
        )
    return f"{order_name(asked.hazard, asked.level)}｜{asked.hazard.label}{rivers}｜{asked.text}"


def notice(told: Notice) -> str:
    values = places([f"{found.subject} {found.value}" for found in told.findings])
    threat = told.threat.label if told.threat else ""
    match told.topic:
        case Topic.SAFETY_NET:
            return f"{threat}：{values}。見合う発令基準に該当なし。発令の要否を判断してください。"
        case Topic.ADVANCE:
            return f"{threat}：6時間以内に警戒レベル{told.level}相当となる予報です（{values}）。"
        case Topic.RELAY:
            return f"気象庁の速報：{values}。キキクルと現地の状況を確認してください。"
        case Topic.STAFFING:
            return f"「{told.subject}」の配備基準に達しました。{told.text}"
        case Topic.BLIND:
            return f"{told.subject}を受信できていません。ほかの手段で確認してください。"
        case Topic.SIGHTED:
            return f"{told.subject}の受信が回復しました。"
        case Topic.BAD_ROWS:
            return f"{told.subject}に読めないデータがあります。ほかは取り込んでいます。"
    return told.text


def refusal(refused: Refused) -> str:
    return f"{_REFUSALS[refused.refusal]}{refused.detail}"


def subject(pack: Pack, event: Event) -> str:
    """What an event was about."""
    if about := event.bulletin or event.proposal:
        detail = event.proposal.reason if event.proposal and event.kind is Happening.HELD else event.detail
        return f"#{about.id} {ACTS[about.act]} {matter(about)}{f'（{_one_line(detail)}）' if detail else ''}"
    if event.order:
        return f"#{event.order.id} {matter(event.order)}（{event.detail}）"
    if asked := event.question:
        answer = "" if asked.answer is None else " → はい" if asked.answer else " → いいえ"
        return f"#{asked.id} {question(asked)}{answer}"
    if event.notice:
        return notice(event.notice)
    if event.kind is Happening.SUMMARISED:
        return f"{clock_time(datetime.fromisoformat(event.detail))} までの24時間"
    return places([reading(pack, each) for each in event.readings]) or event.detail


def line(pack: Pack, event: Event) -> str:
    """One line of the log, without its time."""
    by = f" ― {person(event.by)}" if event.by else ""
    return f"[{HAPPENINGS[event.kind]}] {subject(pack, event)}".rstrip() + by
