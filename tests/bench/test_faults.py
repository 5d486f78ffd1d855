from random import Random

import pytest

from bench.cues import WAVES, crossings
from bench.faults.audit import Harm, Logged, Press, audit
from bench.faults.night import Night, Tally
from bench.stage import Stage
from bot.fakes.slack import Message

UPPER_KUROSE, NIKO = crossings(4)[1:3]
HEADLINE = "🟪 警戒レベル4 避難指示｜洪水（二河川）｜中央、昭和"
JOINT = (
    "🟪 警戒レベル4 避難指示｜洪水：中央・昭和（二河川）、🆕郷原（黒瀬川上流）　"
    "🟥 警戒レベル3 高齢者等避難｜洪水：阿賀・広（黒瀬川）"
)
ORDER = Logged(2, "flood", "二河川", 4, ("中央", "昭和"))
OTHER_ORDER = Logged(2, "flood", "黒瀬川上流", 4, ("郷原",))


def test_a_short_storm_under_faults_loses_nothing_and_orders_nothing_twice():
    tally = Tally()
    with Stage() as stage:
        Night(stage, Random(1), tally).play([WAVES[0][2:5]])
    assert tally.damage == []
    assert tally.orders == 3
    assert tally.on_replaced >= 1
    assert tally.faults.total() >= 4


def message(ts, text, thread=""):
    return Message(payload={"ts": ts, "text": text, "thread_ts": thread}, names={}, channel="C1", arrived=0)


def decided(ts="1", number=2, headline=HEADLINE):
    return [
        message(ts, f"【承認済み】{headline} 決定 #{number}｜"),
        message(f"{ts}.1", "▼ 防災行政無線", ts),
        message(f"{ts}.2", "■ 伝達の確認", ts),
    ]


WAITING = message("1", f"【提案】{HEADLINE}")


@pytest.mark.parametrize(
    ("channel", "log", "harms"),
    [
        (decided(), [ORDER], []),
        ([], [], [Harm.LOST_PROPOSAL]),
        ([message("1", f"【提案】{HEADLINE.replace('4', '3')}")], [], [Harm.LOST_PROPOSAL]),
        ([WAITING], [], [Harm.UNDECIDED]),
        ([WAITING], [ORDER], [Harm.LOST_DECISION]),
        (decided()[:1], [ORDER], [Harm.LOST_DECISION]),
        (decided(), [], [Harm.LOST_DECISION]),
        (decided(), [ORDER, ORDER._replace(decision=3)], [Harm.DOUBLE_ORDER]),
        (decided(), [ORDER, ORDER._replace(level=5)], [Harm.UNSEEN]),
        (decided(), [ORDER, OTHER_ORDER], [Harm.UNSEEN]),
        (decided(), [ORDER._replace(districts=("中央", "昭和", "広"))], [Harm.UNSEEN]),
        ([message("1", f"【差し替え済み】提案 #1 → #3｜{HEADLINE}")], [], [Harm.LOST_PROPOSAL]),
        ([WAITING, *decided("2")], [ORDER], [Harm.DUPLICATE]),
        ([*decided(), decided()[1]], [ORDER], [Harm.DUPLICATE]),
    ],
)
def test_the_audit_names_each_kind_of_harm(channel, log, harms):
    assert [damage.harm for damage in audit([NIKO], [Press(WAITING, 0)], channel, log)] == harms


def test_a_joint_card_shows_each_river_only_at_its_own_level():
    channel = [message("1", f"【提案】{JOINT}")]
    shown = [cue for cue in (*crossings(3), *crossings(4)) if cue.cards(channel, "【提案】")]
    assert shown == [crossings(3)[0], UPPER_KUROSE, NIKO]


def test_an_order_made_before_its_card_was_pressed_was_not_seen():
    def harms(*presses):
        found = audit([NIKO, UPPER_KUROSE], presses, decided(headline=JOINT), [ORDER, OTHER_ORDER])
        return [damage.harm for damage in found]

    joint = message("3", f"【提案】{JOINT}")
    assert harms(Press(joint, 0)) == []
    assert harms(Press(WAITING, 0), Press(joint, 2)) == [Harm.UNSEEN]
