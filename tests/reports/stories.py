"""Constructed days at the constructed town's desk."""

from datetime import timedelta

from bot.domain.conditions.rulebook import Rulebook
from bot.domain.pack.pack import Pack
from bot.domain.people import Person, Role
from bot.files.toml import parse_toml
from tests.town import CLERK, MAYOR, at, pack_text

BY_TELEPHONE = Person("U3", Role.STAFF, "当直", relaying="副市長")
NO_WARNINGS = {f"warning_{kind}": 0 for kind in ("landslide", "rain", "surge")} | {
    "warning_wind": "none",
    "warning_tsunami": "none",
}
NO_COLOURS = {f"risk_{kind}": 0 for kind in ("landslide", "inundation", "flood")}


def two_rivers():
    """The town with a second river, through 南 alone, on the same gauge."""
    tables = parse_toml(pack_text(), "constructed")
    tables["river"].append({"name": "支川", "kind": "周知", "gauge": "大橋", "districts": ["南"]})
    return Rulebook(Pack.model_validate({**tables, "version": "first"}))


def calm(night, first, last, **signals):
    """Readings on each hour, both ends included."""
    for hour in range(first, last + 1):
        usual = {"stage": {"大橋": "0.80"}, "rain_1h": {"役場": 0}, **NO_WARNINGS, **NO_COLOURS}
        night.reads(f"{hour}:00", **(usual | signals))


def receiving(night, source, first, last):
    for minute in range(0, (at(last) - at(first)) // timedelta(minutes=1) + 1, 2):
        night.store.uptime.extend(night.desk.pack.code, source, at(first) + timedelta(minutes=minute))


def flood(night, reason="現地を確認中"):
    """Level 3 is never decided. Level 4 is held, comes back, is approved by telephone, and is lifted."""
    night.reads("01:00", stage={"大橋": "1.80"})
    night.reads("01:30", stage={"大橋": "2.20"})
    night.reads("02:00", stage={"大橋": "2.50"})
    night.waits_until("02:03")
    night.hold(CLERK, reason)
    night.reads("02:30", stage={"大橋": "2.71"})
    night.waits_until("02:40")
    order = night.approve(BY_TELEPHONE)[0].event.bulletin
    night.waits_until("02:47")
    night.desk.mark_sent(order.id, ["防災行政無線"], CLERK)
    night.reads("03:30", stage={"大橋": "1.90"})
    night.waits_until("04:00")
    night.lift(order.threat, order.districts, MAYOR)
    return order


def joint(night):
    """A flood proposal is joined by a landslide one. The card is chased, widened to 南, and sent."""
    night.reads("01:00", stage={"大橋": "2.50"})
    night.reads("01:06", warning_landslide=4, risk_landslide={"": 0, "北": 4, "南": 3})
    night.waits_until("01:12")
    first = night.press(widen=True)[0].event.bulletin
    night.waits_until("01:16")
    night.desk.mark_sent(first.id, ["防災行政無線", "緊急速報メール", "県"], CLERK)
    return first
