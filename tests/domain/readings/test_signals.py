from decimal import Decimal

import pytest

from bot.domain.errors import japanese, reason_of
from bot.domain.readings.signals import SIGNALS, Family, Signal, Site

INDEX = Signal("report.index", "流域雨量指数", Site.RIVER, Family.REPORT)


def test_a_signal_with_no_unit_and_no_scale_is_a_plain_number():
    assert INDEX.rank(INDEX.read("12.5")) == Decimal("12.5")
    assert INDEX.shown(Decimal("12.5")) == "12.5"


@pytest.mark.parametrize(
    ("signal", "written", "english", "in_japanese"),
    [
        (INDEX, "高い", "Write a number", "数値を書いてください"),
        (INDEX, "-1", "cannot be negative", "負の値"),
        (SIGNALS["stage"], "高い", "Write a number, in m", "m 単位の数値"),
        (SIGNALS["warning.gauge"], "1", "Use one of: 0, 2, 3, 4, 5", "4（レベル4）"),
    ],
)
def test_a_bad_value_is_refused_in_both_languages(signal, written, english, in_japanese):
    with pytest.raises(ValueError, match=english) as refusal:
        signal.read(written)
    assert in_japanese in japanese(reason_of(refusal.value))
