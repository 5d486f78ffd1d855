"""What a page says: the town, the level, the place and what to do, in words that can be read aloud."""

from collections.abc import Sequence

from bot.domain.hazards import Hazard, Threat, order_name
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act
from bot.domain.state.cards import Card, Lane, Line
from bot.domain.state.proposals import Notice

_DISTRICTS_NAMED = 3
_ACTS = {Act.LIFT: "の解除", Act.LOWER: "への引き下げ", Act.SUPPLEMENT: "の追加情報"}
_DRILL = "訓練です。"
_IN_SLACK = "スラックを開いて、判断してください。"
_WITHOUT_SLACK = "スラックに投稿できていません。当直に電話するか、サーバーの端末で判断してください。"


def about_card(pack: Pack, card: Card, *, undecided: bool, slack_down: bool, drill: bool) -> str:
    """The card's leading hazard and level are told in full. Its other hazards are only named."""
    lead = card.lead
    alike = [line for line in card.live if _headline(line) == _headline(lead)]
    districts = pack.in_order(district for line in alike for district in line.districts)
    sentences = [
        f"{pack.name}、{_asked(lead)}の提案です。",
        f"{_threats([line.threat for line in alike])}、対象は{_districts(districts)}。",
    ]
    highest: dict[Hazard, Line] = {}
    for line in card.live:
        if line not in alike:
            highest.setdefault(line.threat.hazard, line)
    if others := [f"{hazard.label}のレベル{line.level}" for hazard, line in highest.items()]:
        sentences.append(f"ほかに、{'、'.join(others)}もあります。")
    if card.lane is Lane.SUSPECT:
        sentences.append("観測値に疑いがあります。")
    if undecided and not slack_down:
        sentences.append("まだ決定がありません。")
    return _page([*sentences, _WITHOUT_SLACK if slack_down else _IN_SLACK], drill)


def about_safety_net(pack: Pack, notices: Sequence[Notice], *, slack_down: bool, drill: bool) -> str:
    threats = [(each.threat, each.level or 0) for each in notices if each.threat]
    threats.sort(key=lambda pair: (pair[0].hazard is not Hazard.TSUNAMI, -pair[1]))
    threat, level = threats[0]
    danger = "津波" if threat.hazard is Hazard.TSUNAMI else f"{_threat(threat)}で、警戒レベル{level}相当"
    sentences = [f"{pack.name}、{danger}の情報が出ています。"]
    if len(threats) > 1:
        sentences.append("ほかの危険もあります。")
    sentences += ["これに見合う発令の提案は出ていません。", _WITHOUT_SLACK if slack_down else _IN_SLACK]
    return _page(sentences, drill)


def unhealthy(pack: Pack, cause: str) -> str:
    return (
        f"{pack.name}、避難判断の支援システムに異常があります。{cause}。提案が届かないおそれがあります。"
        "気象情報を直接確かめ、サーバーの担当者に連絡してください。"
    )


def for_a_test(pack: Pack) -> str:
    return f"試験です。{pack.name}の、防災の呼び出しの試験です。対応は要りません。"


def _headline(line: Line) -> tuple[Act, Hazard, int]:
    return line.act, line.threat.hazard, line.level


def _asked(line: Line) -> str:
    return order_name(line.threat.hazard, line.level) + _ACTS.get(line.act, "")


def _page(sentences: Sequence[str], drill: bool) -> str:
    return "".join([_DRILL, *sentences, _DRILL] if drill else sentences)


def _threat(threat: Threat) -> str:
    return f"{threat.river}の{threat.hazard.label}" if threat.river else threat.hazard.label


def _threats(threats: Sequence[Threat]) -> str:
    """Of one hazard."""
    rivers = [threat.river for threat in threats if threat.river]
    if len(rivers) > 1:
        return f"{rivers[0]}など{len(rivers)}河川の{threats[0].hazard.label}"
    return _threat(threats[0]) if len(threats) == 1 else threats[0].hazard.label


def _districts(names: Sequence[str]) -> str:
    named = "、".join(names[:_DISTRICTS_NAMED])
    return f"{named}など{len(names)}地区" if len(names) > _DISTRICTS_NAMED else named
