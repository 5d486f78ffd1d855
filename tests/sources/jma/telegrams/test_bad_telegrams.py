import random
import re
from contextlib import suppress

import pytest

from bot.domain.errors import BadInput
from bot.fakes import telegrams as made
from bot.sources.jma.telegrams import Standing, read_telegram, xml
from tests.fakes.test_telegrams import ONE_OF_EACH
from tests.sources.jma.telegrams.towns import NOON, TOWN, Whiteboard, read

WARNING = made.warning(TOWN, NOON, "rain", 4)
JUNK = ["", " ", "NaN", "-1", "1e999", "９", "x" * 300, "取消", "解除", "0001-01-01T00:00:00+09:00", "P999D"]
JUNK += ["2999-12-31T23:59:59-23:59", "2026-07-06T12:00:00", "<Item/>", "<Code>1</Code>", "<Report/>"]


@pytest.mark.parametrize(
    ("data", "problem"),
    [
        (b"", "not well-formed"),
        (b"<html><body>Log in</body></html>", "not JMA's XML"),
        (b"<Report/>", "has no title"),
        (WARNING.data[:-30], "cut short"),
        (WARNING.data.replace(b"+09:00", b""), "Head/ReportDateTime"),
        (WARNING.data.replace("通常".encode(), b"?"), "Control/Status"),
        (WARNING.data.replace("市町村等".encode(), b"?"), "lists no municipality"),
        (WARNING.data.replace(b"<Report", b'<!DOCTYPE Report [<!ENTITY a "b">]><Report', 1), "not JMA's XML"),
        (b"<Report>" + b"<a>" * 300 + b"</a>" * 300 + b"</Report>", "deeper than the limit of 256"),
        (b"<Report><Item>" + b"<a>" * 300 + b"</a>" * 300 + b"</Item></Report>", "the limit of 256"),
        (b"<Report a='" + b"x" * 2**21 + b"'/>", "not well-formed"),
        (WARNING.data + b"<Report/>", "not well-formed"),
        (b"<Report>" + b"<a/>" * 1_000_000 + b"</Report>", "limit of 1,000,000 tags"),
        (
            made.quake(TOWN, NOON, "3").data.replace(b"</Body>", b"<Item/>" * 100_001 + b"</Body>"),
            "100,000 items",
        ),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_file_and_the_cause(data, problem):
    with pytest.raises(BadInput, match=rf"^night\.xml: .*{problem}"):
        read_telegram(data, "night.xml")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "Shift_JIS", "EUC-JP"])
def test_a_telegram_saved_in_another_encoding_reads_the_same(encoding):
    body = WARNING.data.decode().rpartition("?>")[2]
    saved = f'<?xml version="1.0" encoding="{encoding.removesuffix("-sig")}"?>{body}'.encode(encoding)
    assert [reading.value for reading in read_telegram(saved, "night.xml").readings(TOWN)] == [4]


@pytest.mark.parametrize("portion", [1, 7, 100])
def test_a_telegram_reads_the_same_wherever_its_portions_end(portion, monkeypatch):
    whole = [read(telegram).readings(TOWN) for telegram in ONE_OF_EACH]
    monkeypatch.setattr(xml, "_PORTION_BYTES", portion)
    assert [read(telegram).readings(TOWN) for telegram in ONE_OF_EACH] == whole


def test_an_oversized_telegram_is_refused_unread():
    with pytest.raises(BadInput, match="larger than the limit"):
        read_telegram(bytes(32 * 2**20 + 1), "night.xml")


@pytest.mark.parametrize(
    ("title", "reason"), [("気象警報・注意報（Ｈ２７）", "before May 2026"), ("降灰予報", "nothing")]
)
def test_other_telegrams_are_passed_over_by_name(title, reason):
    telegram = read(WARNING, ("気象警報・注意報（Ｒ０６）（大雨）", title))
    assert title in telegram.passed_over
    assert reason in telegram.passed_over
    assert telegram.readings(TOWN) == ()


def damaged(written, dice):
    for _ in range(dice.randint(1, 3)):
        pattern = dice.choice(
            [r"(?<=>)[^<]*(?=</)", r'(?<==")[^"]*', r"<(\w+)[ >].*?</\1>", r"<(\w+)>[^<]*</\1>"]
        )
        start = dice.randrange(len(written))
        if spot := re.compile(pattern).search(written, start):
            written = written[: spot.start()] + dice.choice([*JUNK, spot[0] * 2]) + written[spot.end() :]
    return written


@pytest.mark.parametrize("telegram", ONE_OF_EACH, ids=lambda telegram: telegram.code)
def test_damage_raises_nothing_but_bad_input(telegram):
    dice, standing, survived = random.Random(telegram.code), Standing([TOWN]), 0
    for _ in range(120):
        with suppress(BadInput):
            read = read_telegram(damaged(telegram.data.decode(), dice).encode(), telegram.name)
            board = Whiteboard()
            board.take(read.readings(TOWN))
            board.deliver(standing.take([read], NOON))
            survived += 1
    assert 0 < survived < 120
