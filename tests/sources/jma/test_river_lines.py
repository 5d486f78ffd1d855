import random
from contextlib import suppress

import pytest

from bot.sources.jma.river_lines import read_lines
from bot.sources.source import Unreachable

TILE, MESH = (888, 408), "51322400"


def number(value):
    return bytes([value & 0x7F | 0x80]) + number(value >> 7) if value > 0x7F else bytes([value])


def field(key, content):
    return number(key << 3 | 2) + number(len(content)) + content


def purple_line(*steps):
    """A vector tile with one line from its north-west corner. Each step goes that far east and south."""
    moves = [1 << 3 | 1, 0, 0, len(steps) << 3 | 2, *(2 * step for step in steps for _ in "xy")]
    feature = field(2, bytes([0, 0])) + field(4, b"".join(map(number, moves)))
    return field(3, field(1, b"flood") + field(2, feature) + field(3, b"level") + field(4, field(1, b"3")))


def test_a_line_that_misses_the_town_colours_its_tile_but_not_its_mesh():
    assert read_lines(purple_line(10), TILE, [MESH]) == ({MESH: 0}, 4)


def test_an_oversized_tile_is_refused():
    with pytest.raises(Unreachable, match="limit of 1,048,576 bytes"):
        read_lines(purple_line(10) + bytes(2**20), TILE, [MESH])


def test_a_line_past_the_limit_of_points_is_refused(monkeypatch):
    monkeypatch.setattr("bot.sources.jma.river_lines._MOST_POINTS", 100)
    with pytest.raises(Unreachable):
        read_lines(purple_line(4096), TILE, [MESH])


def test_a_damaged_tile_is_read_or_refused_and_nothing_else():
    chance, whole = random.Random(1), purple_line(10, 20, 30)
    for _ in range(2000):
        damaged = bytearray(whole)
        for _ in range(chance.randint(1, 3)):
            damaged[chance.randrange(len(whole))] = chance.randrange(256)
        with suppress(Unreachable):
            assert read_lines(bytes(damaged), TILE, [MESH]).levels.keys() == {MESH}
