import sqlite3
import threading
from dataclasses import dataclass, field
from datetime import timedelta
from queue import Queue

import pytest
from apscheduler.schedulers.background import BackgroundScheduler

from bot.domain.errors import BadInput, Mistake
from bot.domain.readings.health import Sight
from bot.domain.readings.readings import Reading
from bot.fakes import telegrams as made
from bot.fakes.jma import SandboxJma
from bot.sources.jma.xml_feeds import xml_sources
from bot.sources.poller import Poller
from bot.sources.source import Delivery, Haul, Unreachable
from tests.sources.jma.telegrams.towns import NOON, TOWN, at, values


@dataclass
class Scripted:
    """Each poll takes the next step of its script: a haul, an error or a function of the fetch."""

    script: list = field(default_factory=list)
    name: str = "scripted"
    label: str = "試験"
    every: timedelta = timedelta(seconds=10)
    stale_after: timedelta = timedelta(minutes=5)
    municipalities: tuple = ("9920100",)
    signals: tuple = ("stage",)

    def poll(self, fetch, now):
        step = self.script.pop(0) if self.script else Haul()
        if isinstance(step, Exception):
            raise step
        return step(fetch) if callable(step) else step


class Desk:
    def __init__(self, *script, **about):
        self.now, self.locked, self.refuses = NOON, False, None
        self.taken, self.announced, self.reported = [], [], []
        self.source = Scripted(list(script), **about)
        self.poller = Poller([self.source], self.deliver, self.announce, lambda: self.now, self.report)

    def open(self):
        if self.locked:
            raise sqlite3.OperationalError("database is locked")

    def deliver(self, deliveries):
        self.open()
        (delivery,) = deliveries
        notes = [reading.note for reading in delivery.readings]
        if self.refuses in notes:
            raise ValueError(self.refuses)
        self.taken.append(notes)

    def announce(self, source, health):
        self.open()
        self.announced.append(health.sight)

    def report(self, source, mistakes):
        self.open()
        self.reported.append([mistake.problem for mistake in mistakes])

    def poll(self, *minutes):
        for minute in minutes:
            self.now = at(minute)
            health = self.poller.poll(self.source)
        return health


def haul(note, minute=0):
    return Haul((Delivery("9920100", (Reading(NOON, "stage", "本町", None, note=note),)),), at(minute))


@pytest.fixture
def scheduler():
    scheduler = BackgroundScheduler(timezone="UTC")
    yield scheduler
    if scheduler.running:
        scheduler.shutdown(wait=False)


@pytest.fixture
def jma():
    with SandboxJma(lambda: NOON) as server:
        yield server


def test_a_frozen_source_is_announced_once_and_its_return_once():
    desk = Desk(*[Haul(newest=NOON)] * 4, Haul(newest=at(8)))
    assert desk.poll(0, 5).sight is Sight.FRESH
    assert desk.poll(6, 7).sight is Sight.STALE
    desk.poll(8, 9)
    assert desk.announced == [Sight.FRESH, Sight.STALE, Sight.FRESH]


@pytest.mark.parametrize(
    ("error", "problem"),
    [
        (Unreachable("HTTP 404"), "HTTP 404"),
        (BadInput(Mistake("HTML")), "HTML"),
        (KeyError("s3cret"), "KeyError"),
    ],
)
def test_a_source_that_never_answers_is_announced_after_two_minutes(error, problem):
    desk = Desk(error, error)
    assert (desk.poll(2).sight, desk.announced) == (Sight.STARTING, [])
    health = desk.poll(3)
    assert problem in health.problem
    assert "s3cret" not in health.problem
    assert (desk.announced, desk.poller.finished(desk.source)) == ([Sight.STALE], at(3))


def test_content_from_the_future_does_not_keep_a_source_fresh():
    assert Desk(Haul(newest=at(9999))).poll(0, 6).sight is Sight.STALE


def test_readings_that_a_locked_database_refused_are_handed_over_later():
    desk = Desk(haul("first"), haul("second"), Unreachable("down"))
    desk.locked = True
    assert "could not be stored" in desk.poll(0, 1).problem
    desk.locked = False
    desk.poll(2, 3)
    assert desk.taken == [["first", "second"]]


def test_a_reading_that_the_desk_chokes_on_does_not_block_later_ones():
    desk = Desk(haul("odd"), haul("next"))
    desk.refuses = "odd"
    desk.poll(0, 1)
    assert desk.taken == [["next"]]


def test_an_announcement_that_fails_is_made_later():
    desk = Desk()
    desk.locked = True
    desk.poll(3)
    desk.locked = False
    desk.poll(4, 5)
    assert desk.announced == [Sight.STALE]


def test_each_set_of_bad_rows_is_reported_once():
    one, two = (Haul(mistakes=tuple(map(Mistake, rows))) for rows in ("a", "ab"))
    desk = Desk(one, one, Haul(), one, two)
    assert desk.poll(0, 0, 0, 0, 0).problem == "a\nb"
    assert desk.reported == [["a"], ["a", "b"]]


def test_a_file_is_skipped_as_unchanged_only_after_it_has_been_read(jma):
    url, bodies = jma.put("feed", b"rows"), []

    def reads(fetch):
        bodies.append(fetch(url, if_changed=True))
        return Haul()

    def stumbles(fetch):
        reads(fetch)
        raise BadInput(Mistake("unreadable"))

    Desk(stumbles, reads, reads, reads).poll(0, 0, 0, 0)
    assert bodies == [b"rows", b"rows", None, None]


def test_health_is_given_for_one_municipality_or_all():
    poller = Desk().poller
    assert [len(poller.health(code)) for code in (None, "9920100", "9920200")] == [1, 1, 0]


@pytest.mark.parametrize(
    ("signal", "expected"), [("stage", "xx.x..x...x...x"), ("warning.tsunami", "xx.x.x.x.x.x.x.")]
)
def test_a_failing_source_sits_out_a_few_turns_and_tsunami_the_fewest(scheduler, signal, expected):
    desk, turns = Desk(*[Unreachable("down")] * 20, signals=(signal,)), ""
    desk.poller.schedule(scheduler)
    job = scheduler.get_jobs()[0]
    for _ in expected:
        before = len(desk.source.script)
        job.func(*job.args)
        turns += "x" if len(desk.source.script) < before else "."
    assert turns == expected
    desk.poller.close()
    assert scheduler.get_jobs() == []


def test_a_dozen_stuck_sources_do_not_hold_up_a_tsunami_and_close_frees_them(scheduler, jma):
    jma.hang("stuck")
    jma.drip("xml/feed/extra", "headers")
    jma.publish(made.tsunami(TOWN, NOON, "major"))
    waiting, freed, deliveries = threading.Semaphore(0), Queue(), Queue()

    def sticks(fetch):
        waiting.release()
        try:
            return fetch(jma.url + "stuck")
        finally:
            freed.put(True)

    stuck = [Scripted([sticks], name=f"stuck-{number}") for number in range(12)]
    poller = Poller([*stuck, *xml_sources([TOWN], jma.xml_url)], deliveries.put, print, lambda: NOON)
    poller.schedule(scheduler)
    scheduler.start()
    assert all(waiting.acquire(timeout=10) for _ in stuck)
    (delivery,) = deliveries.get(timeout=10)
    assert (values(delivery.readings, "warning.tsunami"), freed.qsize()) == (["major"], 0)
    poller.close()
    assert freed.qsize() == 12
