"""What must hold for every bundled pack, on constructed readings."""

from dataclasses import replace
from datetime import timedelta
from decimal import Decimal
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bot.desk.replay import Replay, replay
from bot.domain.conditions.facts import Way
from bot.domain.readings.readings import Arrival, Reading
from bot.domain.state.cards import AS_SHOWN
from bot.domain.state.events import Happening
from bot.files.packs import bundled_packs, load_rulebook
from tests.town import at

pytestmark = pytest.mark.parametrize("name", bundled_packs())
rulebook = cache(load_rulebook)
NIGHT = at("02:00")


@cache
def dials(name):
    """Each signal and place that the pack reads, with the values worth trying, mildest first."""
    pack, found = rulebook(name).pack, {}
    for term in (term for test in rulebook(name).tests for term in test.terms):
        signal = pack.signals.get(term.name) if term.way is not Way.THRESHOLD else None
        if signal and signal.scale:
            values = [signal.read(word) for word in signal.scale]
        elif signal and signal.site == "gauge":
            marks = pack.gauge(term.place).thresholds.values()
            values = sorted({mark + Decimal(step) / 100 for mark in marks for step in (-1, 0, 1)})
        else:
            values = [Decimal(number) for number in (0, 1, 3, 60, 200)] if signal else []
        if values and pack.places_called(signal.site, term.place):
            found[term.name, term.place] = values
    return found


def weather(name, time=NIGHT, least=1, most=12):
    def reading(key):
        return st.sampled_from(dials(name)[key]).map(lambda value: Reading(time, *key, value))

    keys = st.lists(st.sampled_from(sorted(dials(name))), min_size=least, max_size=most, unique=True)
    return keys.flatmap(lambda chosen: st.tuples(*map(reading, chosen)))


def proposals(name, arrivals, **options):
    events = (step.entry.event for step in replay(rulebook(name), arrivals, **options))
    return [event.proposal for event in events if event.kind is Happening.PROPOSED]


def levels(name, readings):
    return {(p.threat, d): p for p in proposals(name, [Arrival(NIGHT, readings)]) for d in p.districts}


def in_force_at_first_and_by_morning(name, readings, later):
    def in_force():
        orders = run.desk.overview().orders
        return {(order.threat, district): order.level for order in orders for district in order.districts}

    run = Replay(rulebook(name), NIGHT, approve=AS_SHOWN)
    run.take(Arrival(NIGHT, readings))
    at_first = in_force()
    run.take(Arrival(NIGHT + timedelta(minutes=10), later))
    run.wait(NIGHT + timedelta(hours=5))
    by_morning = in_force()
    run.close()
    return at_first, by_morning


@settings(max_examples=25)
@given(data=st.data())
def test_a_worse_reading_never_proposes_less(name, data):
    readings = data.draw(weather(name))
    chosen = data.draw(st.sampled_from(readings))
    values = dials(name)[chosen.signal, chosen.place]
    worse = replace(chosen, value=data.draw(st.sampled_from(values[values.index(chosen.value) :])))
    if chosen.signal == "stage":  # A river that has reached its forecast peak is no longer expected to rise.
        readings = [r for r in readings if (r.signal, r.place) != ("stage_forecast", chosen.place)]
    before, after = levels(name, readings), levels(name, [*readings, worse])
    narrowed = {criterion.id for criterion in rulebook(name).pack.criteria if criterion.narrow}
    for place, proposal in before.items():
        if chosen.signal.startswith("risk.") and narrowed >= set(proposal.criteria):
            # The map turning somewhere narrows a warning to that place: the level holds, the districts move.
            hazard = proposal.threat.hazard
            assert max(p.level for p in after.values() if p.threat.hazard == hazard) >= proposal.level
        else:
            assert after[place].level >= proposal.level


@settings(max_examples=12)
@given(data=st.data())
def test_taking_a_reading_away_never_lifts_or_lowers(name, data):
    readings = data.draw(weather(name, least=4))
    lost = data.draw(st.lists(st.sampled_from(readings), min_size=1, unique=True))
    blanks = [replace(reading, time=NIGHT + timedelta(minutes=10), value=None) for reading in lost]

    before, without = in_force_at_first_and_by_morning(name, readings, blanks)
    _, control = in_force_at_first_and_by_morning(name, readings, [])
    # A reading that is kept may order more later on, so only what was in force before the loss is compared.
    for place, level in before.items():
        assert without.get(place, 0) >= min(level, control.get(place, 0))


@settings(max_examples=8)
@given(data=st.data())
def test_repeating_or_reordering_input_changes_nothing(name, data):
    times = [NIGHT + timedelta(minutes=10 * step) for step in range(3)]
    readings = [reading for time in times for reading in data.draw(weather(name, time, most=6))]
    jumbled = data.draw(st.permutations(readings * 2))
    again = [Arrival(times[-1] + timedelta(seconds=1), jumbled)]

    def gist(arrivals):
        return [
            (p.time, p.act, p.threat, p.level, p.districts, p.criteria)
            for p in proposals(name, arrivals, approve=AS_SHOWN)
        ]

    once = gist([Arrival(reading.time, [reading]) for reading in readings])
    assert gist([Arrival(reading.time, [reading]) for reading in jumbled] + again) == once
