"""What a page says: the town, the level, the place and what to do, in words that can be read aloud."""

from collections.abc import Sequence

from bot.domain.hazards import Hazard, Threat, order_name
from bot.domain.pack.pack import Pack
from bot.domain.state.bulletins import Act
from bot.domain.state.proposals import Notice, Proposal

_DISTRICTS_NAMED = 3
_ACTS = {Act.LIFT: "の解除の提案", Act.SUPPLEMENT: "の追加情報の提案"}
_DRILL = "訓練です。"
_IN_SLACK = "スラックを開いて、判断してください。"
_WITHOUT_SLACK = "スラックに投稿できていません。当直に電話するか、サーバーの端末で判断してください。"


def about_card(
    pack: Pack, proposals: Sequence[Proposal], *, undecided: bool, slack_down: bool, drill: bool
) -> str:
    """`proposals` are the card's, most urgent first. The first is told in full."""
    first = proposals[0]
    alike = [p for p in proposals if (p.act, p.threat.hazard, p.level) == _headline(first)]
    threat = first.threat if len(alike) == 1 else Threat(first.threat.hazard)
    districts = list(dict.fromkeys(district for each in alike for district in each.districts))
    sentences = [
        f"{pack.name}、{order_name(threat.hazard, first.level)}{_ACTS.get(first.act, 'の提案')}です。",
        f"{_threat(threat)}、対象は{_districts(districts)}。",
    ]
    if len(proposals) > len(alike):
        sentences.append("ほかの提案もあります。")
    if all(each.doubtful for each in alike):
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


def _headline(proposal: Proposal) -> tuple[Act, Hazard, int]:
    return proposal.act, proposal.threat.hazard, proposal.level


def _page(sentences: Sequence[str], drill: bool) -> str:
    return "".join([_DRILL, *sentences, _DRILL] if drill else sentences)


def _threat(threat: Threat) -> str:
    return f"{threat.river}の{threat.hazard.label}" if threat.river else threat.hazard.label


def _districts(names: Sequence[str]) -> str:
    named = "、".join(names[:_DISTRICTS_NAMED])
    return f"{named}など{len(names)}地区" if len(names) > _DISTRICTS_NAMED else named
