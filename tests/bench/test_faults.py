from random import Random

import pytest

from bench.cues import WAVES, crossings
from bench.faults.audit import Harm, Logged, audit
from bench.faults.night import Night, Tally
from bench.stage import Stage
from bot.fakes.slack import Message

NIKO = crossings(4)[2]
HEADLINE = "🟪 警戒レベル4 避難指示｜洪水（二河川）｜中央、昭和"
ORDER = Logged(2, "flood", "二河川", 4)


def test_a_short_storm_under_faults_loses_nothing_and_orders_nothing_twice():
    tally = Tally()
    with Stage() as stage:
        Night(stage, Random(1), tally).play([WAVES[1][2:5]])
    assert tally.damage == []
    assert tally.orders == 3
    assert tally.faults.total() >= 5


def message(ts, text, thread=""):
    return Message(payload={"ts": ts, "text": text, "thread_ts": thread}, names={}, channel="C1", arrived=0)


def decided(ts="1", number=2):
    return [
        message(ts, f"【承認済み】{HEADLINE} 決定 #{number}"),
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
        (decided(), [ORDER, ORDER._replace(number=3)], [Harm.DOUBLE_ORDER]),
        (decided(), [ORDER, ORDER._replace(level=5)], [Harm.DOUBLE_ORDER]),
        ([WAITING, *decided("2")], [ORDER], [Harm.DUPLICATE]),
        ([*decided(), decided()[1]], [ORDER], [Harm.DUPLICATE]),
    ],
)
def test_the_audit_names_each_kind_of_harm(channel, log, harms):
    assert [damage.harm for damage in audit([NIKO], channel, log)] == harms
