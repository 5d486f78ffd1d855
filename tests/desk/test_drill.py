from datetime import timedelta

import pytest

from bot.desk.drill import Drill
from bot.desk.drill_result import times
from bot.desk.replay import replay
from bot.desk.storms import storm
from bot.domain.hazards import Hazard, Threat
from bot.domain.readings.readings import Arrival
from bot.domain.state.cards import AS_SHOWN
from bot.domain.state.events import Happening
from bot.domain.state.turn import Timers
from bot.files.packs import bundled_packs, load_rulebook
from tests.town import CLERK, MAYOR, Night, at, readings, town

SPEED = 60
"""So that a minute of the storm is a second."""


@pytest.mark.parametrize("name", bundled_packs())
def test_the_constructed_storm_has_floods_and_landslides_at_once_and_ends_in_a_settled_lifting(name):
    rulebook = load_rulebook(name)
    steps = replay(rulebook, storm(rulebook.pack, at("09:00")), approve=AS_SHOWN)
    posted = [step for step in steps if step.entry.event.kind is Happening.PROPOSED]
    proposed = [step.entry.event.proposal for step in posted]
    for level in (3, 4):
        soon = {p.threat.hazard for p in proposed if p.level >= level and p.time <= at(f"{7 + level}:20")}
        assert soon == {Hazard.FLOOD, Hazard.LANDSLIDE}
    assert not any(each.suspect for each in proposed)
    assert any(step.card.wider for step in posted) or len(rulebook.pack.districts) == 1
    last = {(p.threat, district): p.act for p in proposed for district in p.districts}
    assert set(last.values()) == {"lift"} and proposed[-1].time >= at("14:00")


def test_the_storm_lasts_long_enough_for_a_towns_own_settling_time():
    assert storm(town().pack, at("09:00"), timedelta(hours=5))[-1].time == at("18:00")


def test_settling_runs_with_the_storm_but_reminders_keep_real_time(monkeypatch):
    rulebook, now = town(), [at("01:00")]
    monkeypatch.setattr(Drill, "_clock", lambda _: now[0])
    drill = Drill(rulebook, [Arrival(now[0], [])], SPEED, Timers(), 1)
    for minutes in range(0, 151, 30):
        now[0] = at(f"1:{minutes}")
        drill.desk.take(readings(rulebook.pack, now[0], stage={"大橋": "2.00" if minutes else "2.20"}))
        if not minutes:
            (card,) = drill.desk.cards()
            drill.desk.approve_card(card.id, MAYOR, card.seal)
    (lifting,) = drill.desk.cards()
    assert (lifting.lead.act, lifting.time, lifting.due) == ("lift", at("03:30"), at("08:30"))
    drill.close()


@pytest.fixture
def night():
    """With a flood card at 01:00, which landslides at levels 4 (北) and 3 (南) join at 01:02."""
    night = Night(town(), drill=True)
    night.reads("01:00", stage={"大橋": "2.50"})
    night.reads("01:02", warning_landslide=4, risk_landslide={"": 0, "北": 4, "南": 3})
    night.waits_until("01:04")
    yield night
    night.store.close()


def test_a_card_that_grew_is_one_line_timed_from_its_first_version(night):
    order = night.press(widen=True)[0].event.bulletin
    night.waits_until("01:07")
    night.desk.mark_sent(order.id, night.desk.dispatch(order.id).checklist, CLERK)
    (line,) = times(night.desk, SPEED)[1:]
    assert line.endswith("ほか1件：4秒で承認（市長）、先回りの発令あり、決定から3秒で伝達完了")


def test_an_undecided_card_is_one_line(night):
    assert times(night.desk, SPEED)[1:] == ["・発令 警戒レベル4 避難指示｜土砂災害｜北 ほか2件：未決定のまま"]


def test_a_held_card_and_an_unfinished_checklist_are_told(night):
    night.desk.hold_card(night.card.id, CLERK, "確認中", night.card.seal)
    night.waits_until("01:09")
    night.press()
    assert [line.partition("：")[2] for line in times(night.desk, SPEED)[1:]] == [
        "4秒で保留（当直）",
        "9秒で承認（市長）、伝達は未完了",
    ]


def test_a_card_that_orders_by_judgement_answered_is_not_called_undecided(night):
    night.desk.issue(Threat(Hazard.FLOOD), 4, ["北", "南"], MAYOR)
    night.waits_until("01:05")
    night.desk.issue(Threat(Hazard.LANDSLIDE), 4, ["北", "南", "浜"], MAYOR)
    assert ["判断により発令" in line for line in times(night.desk, SPEED)[1:]] == [True, True]
