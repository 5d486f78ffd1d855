"""Kure's manual lifts for a river that is clearly falling, with little rain upstream (水害編(7)エ)."""

from decimal import Decimal

import pytest

from bot.files.packs import load_rulebook
from tests.town import Night


@pytest.mark.parametrize(
    ("rain", "change", "lifts"),
    [(0, "-0.02", True), (0, "0", True), (0, "0.02", False), (4, "-0.02", False)],
)
def test_lifting_waits_for_the_river_to_fall_and_the_rain_to_ease(rain, change, lifts):
    """The river stays under 避難判断水位, 2.15 m, for longer than the desk takes to settle."""
    night = Night(load_rulebook("kure"))
    night.reads("02:00", stage={"二河": "2.60"})
    night.approve_all()
    for step in range(8):
        level = Decimal("2.00") + step * Decimal(change)
        night.reads(f"02:{30 + 30 * step}", stage={"二河": str(level)}, warning_rain=rain)
    assert bool(night.proposed("lift")) == lifts
