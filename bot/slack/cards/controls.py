"""The buttons of a card that asks for a decision."""

from collections.abc import Sequence

from bot import phrases
from bot.domain.state.bulletins import Act
from bot.domain.state.cards import Card
from bot.domain.state.proposals import Proposal, Standing
from bot.slack.blocks import Json, actions, button, clipped, dialog, option, small
from bot.slack.cards import folding
from bot.slack.duty import Duty

_EFFECT = "承認すると記録され、文案ができます。放送や配信は人が行います。"
_DIALOG, _WIDER = 300, 400
_MOST_GAUGES = 12


def deciding(duty: Duty, shown: Card, asked: Sequence[Proposal]) -> list[Json]:
    ticket, acts = duty.ticket(shown.id, shown.seal), {line.act for line in shown.lines}
    buttons = [approval(duty, shown, suspect=any(each.suspect for each in asked))]
    if sum(len(line.districts) for line in shown.asked) > 1:
        buttons.append(button("一部承認", "approve_some", ticket))
    if shown.live:
        buttons.append(button("保留", "hold", ticket))
    more = {
        "change": "地区・レベルを変えて承認" if Act.ISSUE in acts else "地区を変えて承認",
        "preview": "文案を見る（何も起きません）",
        "take": "対応中にする",
    }
    if Act.SUPPLEMENT in acts:
        more["dismiss"] = "追加情報を見送る"
    if duty.settings.telephone_decisions:
        more["telephone"] = "電話での決裁を記録"
    options = [option(label, duty.ticket(shown.id, shown.seal, what)) for what, label in more.items()]
    menu = {"type": "overflow", "action_id": "more", "options": options}
    return actions(*buttons, button("詳細", "details", ticket), menu)


def approval(duty: Duty, shown: Card, *, suspect: bool = False) -> Json:
    """Approves the whole card as shown. On a replaced card it is not highlighted."""
    lapsed = shown.lead.standing is Standing.LAPSED
    cautions = [
        "" if shown.open else "⚠️ 新しい提案があります。承認されるのは次の分だけです。",
        "⚠️ いまは基準から外れています。" if lapsed else "",
        "⚠️ 観測値に疑いがあります。" if suspect else "",
    ]
    asks = _dialog(
        f"{duty.mark}{phrases.ACTS[shown.lead.act]}を承認しますか",
        [*cautions, *folding.lines(duty.desk.pack, shown.asked, _DIALOG // 2)],
    )
    style = "primary" if shown.open and not lapsed else ""
    return button("承認", "approve", duty.ticket(shown.id, shown.seal), style=style, confirm=asks)


def widening(duty: Duty, shown: Card) -> list[Json]:
    """The second button, under the list of what it adds."""
    if not shown.wider:
        return []
    pack = duty.desk.pack
    first, *others = dict.fromkeys(d for group in folding.groups(shown.wider) for d in group.districts)
    names = clipped(first, 10) + (f"ほか{len(others)}地区" if others else "")
    asks = _dialog(
        f"{duty.mark}広げて承認しますか",
        ["提案の全部に、決裁者の判断で次を加えます。", *folding.lines(pack, shown.wider, _DIALOG // 2)],
    )
    added = folding.lines(pack, shown.wider, _WIDER)
    return [
        *small("▼ キキクルがあと1段階。先回りして加えられる地区", *added),
        *actions(button(f"{names}も加えて承認", "widen", duty.ticket(shown.id, shown.seal), confirm=asks)),
    ]


def settling_doubt(duty: Duty, asked: Sequence[Proposal]) -> list[Json]:
    """For each suspect gauge, a button to vouch for it and one to mark it faulty."""
    buttons = []
    for index, gauge in enumerate(suspect_gauges(asked)[:_MOST_GAUGES]):
        for value, label, effect in (
            ("none", "正しい", "カメラや現地で確かめたものとして、この水位を判定に使います。"),
            ("faulty", "故障", "復旧を入力するまで、この水位計の値を判定に使いません。"),
        ):
            said, ticket = f"{clipped(gauge, 20)}の水位計は{label}", duty.ticket(detail=f"{value} {gauge}")
            asks = dialog(duty.mark + said, effect, "記録する")
            buttons.append(button(said, f"gauge/{value}/{index}", ticket, confirm=asks))
    return actions(*buttons)


def suspect_gauges(proposals: Sequence[Proposal]) -> list[str]:
    grounds = (ground for each in proposals for ground in each.grounds)
    return list(dict.fromkeys(gauge for ground in grounds for gauge in ground.suspect_gauges))


def _dialog(title: str, lines: Sequence[str]) -> Json:
    said = clipped("\n".join(filter(None, lines)), _DIALOG - len(_EFFECT) - 1)
    return dialog(title, f"{said}\n{_EFFECT}", "承認する")
