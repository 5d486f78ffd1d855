"""The service in this process, on a clock that the test moves."""

import logging
from datetime import timedelta

from bot.domain.state.events import Happening
from bot.service import monitor
from bot.service.logs import JsonLines
from bot.service.pack_watch import PackWatch
from bot.sources.fetch import HttpFetch
from bot.store.outbox import Route
from tests.town import CRITERIA, at, pack_text, readings


def poll(service):
    for source in service.poller.sources:
        service.poller.poll(source)
    service.tick()


def test_the_heartbeat_stops_when_a_post_goes_undelivered(service, desk, slack, jma, clock):
    def beats():
        poll(service)
        before = len(jma.asked("heartbeat"))
        monitor.beat(f"{jma.url}heartbeat", service.vitals(), HttpFetch())
        return len(jma.asked("heartbeat")) > before

    assert beats()
    slack.faults.down()
    desk.take(readings(desk.pack, clock.now, warning_landslide=4))
    clock.now += timedelta(minutes=3)
    assert not beats()
    slack.faults.mend()
    slack.wait_until(lambda: not service.store.outbox.backlog(Route.SLACK)[0], timeout=30)
    assert beats()


def test_polling_that_has_stopped_is_a_stall(service, clock):
    clock.now += timedelta(minutes=10)
    assert "the polling of jma-extra has stopped" in service.vitals().stalls


def test_a_lost_source_is_announced_once_with_the_criteria_that_it_blinds(service, slack, jma, clock):
    jma.fail("xml/feed/eqvol", 404)
    for _ in range(3):
        clock.now += timedelta(minutes=3)
        poll(service)
    lost = slack.wait_for_message("気象庁の津波警報等を受信できていません")
    assert "基準T1" in lost.visible
    jma.mend()
    poll(service)
    slack.wait_for_message("気象庁の津波警報等の受信が回復")
    assert len([m for m in slack.messages() if "津波警報等を受信できて" in m.visible]) == 1


def test_the_summary_is_sent_at_half_past_eight_in_japan(service, slack, clock):
    for clock.now in at("08:29"), at("08:30"), at("08:31"):
        service.tick()
    slack.wait_for_message("日報")
    times = [e.event.time for e in service.store.log.entries() if e.event.kind is Happening.SUMMARISED]
    assert times == [at("08:30")]


def test_a_broken_pack_leaves_the_running_one_and_a_mended_one_is_taken_up(desk, slack, pack_file, clock):
    watch, first = PackWatch(desk, pack_file.parent), desk.pack.version
    desk.take(readings(desk.pack, clock.now, stage={"大橋": "2.50"}))
    pack_file.write_text(pack_text().replace("stage >= 3.13", "stag >= 3.13"), "utf-8")
    assert [watch.look() for _ in range(3)] == [False] * 3
    slack.wait_for_message("「stage」ではありませんか")
    assert desk.pack.version == first
    pack_file.write_text(pack_text(CRITERIA[:-1]), "utf-8")
    assert [watch.look() for _ in range(3)] == [False, True, False]
    slack.wait_for_message("なくなりました：T2")
    assert [proposal.id for proposal in desk.overview().proposals] == [1]


def test_the_log_holds_no_token_and_no_secret_address():
    said = "xoxb-12-ab failed at wss://wss.example/link/?ticket=SECRET and https://me:SECRET@hooks.example/SECRET"
    line = JsonLines().format(
        logging.makeLogRecord({"msg": said, "levelname": "ERROR", "name": "slack_bolt"})
    )
    assert ("SECRET" in line, "12-ab" in line, "hooks.example" in line) == (False, False, True)


def test_a_source_lost_before_a_restart_is_told_once_and_regained_at_its_first_answer(
    start, slack, jma, clock
):
    jma.fail("xml/feed/eqvol", 404)
    for _ in range(2):
        with start() as service:
            clock.now += timedelta(minutes=3)
            poll(service)
    jma.mend()
    with start() as service:
        poll(service)
        notices = [entry.event.notice for entry in service.store.log.entries() if entry.event.notice]
    assert [each.topic for each in notices if "津波警報" in each.subject] == ["blind", "sighted"]


def test_a_lost_source_that_has_left_the_config_is_forgotten(start):
    with start() as service:
        service.desk.lose_source("観測データ（old.example）", ["stage"])
        assert service.store.uptime.losses() == {("9999900", "観測データ（old.example）")}
    with start() as service:
        assert service.store.uptime.losses() == set()
