"""The machine's clock steps back or forward, by mistake or to correct one."""

import glob
import time
from datetime import timedelta

import httpx
import pytest

from bot.clock import SteadyClock, wall_clock
from bot.domain.state.events import Happening
from bot.fakes import telegrams
from bot.files.packs import load_pack
from bot.service.clock_watch import ClockWatch
from tests.running import free_port, process, write_config
from tests.town import readings

HOUR = timedelta(hours=1)
FAKETIME = glob.glob("/usr/lib/*/faketime/libfaketimeMT.so.1")  # noqa: PTH207
SLOW = 60


class Machine:
    """`error` is how far its clock is from the servers'. `skipped` is time that passes without waiting."""

    def __init__(self, error=timedelta()):
        self.error, self.skipped = error, timedelta()
        self.clock = SteadyClock(
            lambda: wall_clock() + self.error + self.skipped,
            lambda: time.monotonic() + self.skipped.total_seconds(),
        )

    def bot_is_off_by(self):
        return timedelta(minutes=round((self.clock() - wall_clock() - self.skipped) / timedelta(minutes=1)))


def watching(machine, *servers):
    told = []
    return ClockWatch(machine.clock, servers, lambda _: machine.clock.follow_wall(), told.append), told


@pytest.mark.parametrize(("error", "words"), [(-HOUR, "約60分遅れて"), (48 * HOUR, "約2,880分進んで")])
def test_a_wrong_step_is_ignored_and_told_once_and_so_is_its_mend(jma, error, words):
    machine = Machine()
    watch, told = watching(machine, jma.xml_url)
    machine.error = error
    watch.look()
    watch.look()
    assert machine.bot_is_off_by() == timedelta()
    machine.error = timedelta()
    watch.look()
    assert len(told) == 2 and words in told[0] and "戻りました" in told[1]


@pytest.mark.parametrize("error", [-HOUR, HOUR])
def test_a_step_to_the_right_time_is_followed(jma, error):
    machine = Machine(error)
    watch, told = watching(machine, jma.xml_url)
    machine.error = timedelta()
    watch.look()
    assert (machine.bot_is_off_by(), told) == (timedelta(), [])


def test_with_no_server_to_ask_the_machine_is_believed_after_ten_minutes():
    machine = Machine()
    watch, _ = watching(machine)
    machine.error = HOUR
    for minutes, off_by in (0, timedelta()), (9, timedelta()), (11, HOUR):
        machine.skipped = timedelta(minutes=minutes)
        watch.look()
        assert machine.bot_is_off_by() == off_by


def test_a_card_is_chased_on_time_after_the_clock_is_set_back_to_the_right_time(start):
    machine = Machine(HOUR)
    with start(machine.clock) as service:
        service.desk.take(readings(service.desk.pack, machine.clock(), warning_landslide=4))
        machine.error = timedelta()
        service.clock_watch.look()
        assert machine.bot_is_off_by() == timedelta()
        machine.skipped = timedelta(minutes=5, seconds=5)
        service.tick()
        chased = [e.event for e in service.store.log.entries() if e.event.kind is Happening.REMINDED]
    assert len([event for event in chased if event.proposal]) == 1


@pytest.mark.skipif(not FAKETIME, reason="libfaketime is not installed")
@pytest.mark.parametrize("step", ["-1h", "+30d"])
def test_the_running_bot_goes_on_polling_and_proposing(tmp_path, slack, jma, step):
    port, offset = free_port(), tmp_path / "offset"
    offset.write_text("+0")
    faked = {
        "LD_PRELOAD": FAKETIME[0],
        "FAKETIME_TIMESTAMP_FILE": str(offset),
        "FAKETIME_CACHE_DURATION": "1",
        "FAKETIME_DONT_FAKE_MONOTONIC": "1",
        "NO_FAKE_STAT": "1",
    }
    with process(
        "run",
        "--config",
        write_config(tmp_path, slack, jma, port=port),
        environment=slack.environment | faked,
    ):
        slack.wait_for_connection(timeout=SLOW)
        offset.write_text(step)
        slack.wait_for_message("サーバーの時計が", timeout=SLOW)
        jma.publish(telegrams.warning(load_pack("kure"), wall_clock(), "landslide", 5))
        slack.wait_for_message("緊急安全確保", timeout=SLOW)
        assert httpx.get(f"http://127.0.0.1:{port}/healthz").json()["stalls"] == []
