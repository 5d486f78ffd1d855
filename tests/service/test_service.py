"""The service in this process, on a clock that the test moves."""

import hashlib
import hmac
import logging
from contextlib import closing
from datetime import timedelta

import pytest

from bot.clock import wall_clock
from bot.config import load_config
from bot.domain.hazards import Hazard, Threat
from bot.domain.state.events import Happening
from bot.fakes import telegrams
from bot.fakes.loopback import Loopback
from bot.fakes.slack import SandboxSlack
from bot.files.packs import load_pack
from bot.service import monitor
from bot.service.logs import JsonLines
from bot.service.pack_watch import PackWatch
from bot.service.routes import webhook
from bot.service.secrets import read_secrets
from bot.service.service import Service
from bot.sources.fetch import HttpFetch
from bot.store.outbox import Route
from tests.running import command, write_config
from tests.town import CRITERIA, MAYOR, Night, at, pack_text, readings, town

SLOPES = Threat(Hazard.LANDSLIDE)


class Clock:
    now = at("02:00")

    def __call__(self):
        return self.now


@pytest.fixture
def pack_file(tmp_path):
    (tmp_path / "town").mkdir()
    file = tmp_path / "town" / "pack.toml"
    file.write_text(pack_text(), "utf-8")
    return file


@pytest.fixture
def clock():
    return Clock()


@pytest.fixture
def service(tmp_path, slack, jma, pack_file, clock):
    config = load_config(write_config(tmp_path, slack, jma, rules="town"))
    with Service(config, read_secrets(config, slack.environment), clock, lambda *_, **__: ()) as service:
        yield service


@pytest.fixture
def desk(service):
    return service.office.desks["9999900"]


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
    slack.wait_for_message("Did you mean stage?")
    assert desk.pack.version == first
    pack_file.write_text(pack_text(CRITERIA[:-1]), "utf-8")
    assert [watch.look() for _ in range(3)] == [False, True, False]
    slack.wait_for_message("なくなりました：T2")
    assert [proposal.id for proposal in desk.overview().proposals] == [1]


def test_the_doctor_passes_a_sound_slack_and_names_each_failure_with_its_mend(tmp_path, jma, pack_file):
    jma.publish(telegrams.summary([load_pack(pack_file.parent)], wall_clock()))
    with SandboxSlack(
        people={"U0000000001": "市長"}, scopes=["chat:write", "channels:history", "users:read"]
    ) as slack:
        config = write_config(tmp_path, slack, jma, rules="town")
        result = command("doctor", "--config", config, env=slack.environment)
        assert slack.messages() == []
    lines = {line[6:].split(":")[0]: line for line in result.stdout.splitlines()}
    assert result.exit_code == 1
    for sound in (
        "database",
        "app token",
        "bot token",
        "試験市 channel",
        "試験市 市長",
        "jma-regular",
        "clock",
    ):
        assert lines[sound].startswith("ok")
    assert "commands" in lines["scopes"] and "install the app again" in lines["scopes"]
    assert "user_not_found" in lines["試験市 副市長"]
    assert "404" in lines["kikikuru"]


def test_the_doctor_blames_a_missing_scope_on_the_scopes_and_still_looks_up_the_approvers(
    tmp_path, jma, pack_file
):
    with SandboxSlack(scopes=["chat:write", "users:read"]) as slack:
        config = write_config(tmp_path, slack, jma, rules="town")
        said = command("doctor", "--config", config, env=slack.environment).stdout
    assert "/invite" not in said and "Mend the scopes first" in said and "試験市 副市長" in said


def test_the_log_holds_no_token_and_no_secret_address():
    said = "xoxb-12-ab failed at wss://wss.example/link/?ticket=SECRET and https://me:SECRET@hooks.example/SECRET"
    line = JsonLines().format(
        logging.makeLogRecord({"msg": said, "levelname": "ERROR", "name": "slack_bolt"})
    )
    assert ("SECRET" in line, "12-ab" in line, "hooks.example" in line) == (False, False, True)


@pytest.fixture
def receiver():
    def answer(exchange):
        server.received.append((exchange.headers, exchange.body))
        exchange.send(server.status, b"")

    with closing(Loopback(answer)) as server:
        server.received, server.status = [], 204
        yield server


def hooked(receiver, **options):
    night = Night(town(), routes=(Route.WEBHOOK,), **options)
    night.desk.issue(SLOPES, 4, ["北"], MAYOR)
    return night, webhook.Hook(night.desk, receiver.url, "secret")


def test_the_webhook_gets_the_order_once_as_signed_cap(receiver):
    _, hook = hooked(receiver)
    webhook.send_waiting(hook)
    webhook.send_waiting(hook)
    ((headers, body),) = receiver.received
    signed = hmac.new(b"secret", headers["X-Hinan-Timestamp"].encode() + b"." + body, hashlib.sha256)
    assert headers["X-Hinan-Signature"] == f"sha256={signed.hexdigest()}"
    assert b"<msgType>Alert</msgType>" in body


def test_the_webhook_never_hears_of_a_drill(receiver):
    webhook.send_waiting(hooked(receiver, drill=True)[1])
    assert receiver.received == []


def test_the_webhook_keeps_a_lifting_between_the_orders_around_it(receiver):
    night, hook = hooked(receiver)
    night.lift(SLOPES, ["北"], MAYOR)
    night.desk.issue(SLOPES, 5, ["北"], MAYOR)
    receiver.status = 503
    webhook.send_waiting(hook)
    receiver.status, night.now = 200, at("00:01")
    webhook.send_waiting(hook)
    hashes = [entry.hash for entry in night.store.log.entries() if entry.event.bulletin]
    assert [headers["X-Hinan-Delivery"] for headers, _ in receiver.received] == [hashes[0], *hashes]


def test_an_order_too_late_for_the_webhook_is_handed_back_to_staff(receiver):
    night, hook = hooked(receiver)
    night.now = at("03:00")
    webhook.send_waiting(hook)
    assert (receiver.received, "手動で配信" in night.notices("service")[0].text) == ([], True)


def test_a_database_that_cannot_be_written_is_told_to_the_channel_without_it(service, slack, clock):
    service.store.database.rows("PRAGMA query_only = ON")
    for _ in range(4):
        service.alarm.look()
        clock.now += timedelta(seconds=10)
    assert len([m for m in slack.messages() if "監視が止まっています" in m.visible]) == 1
    assert "readonly" in service.vitals().stalls[0]
    service.store.database.rows("PRAGMA query_only = OFF")
    service.alarm.look()
    assert "監視を再開" in slack.messages()[-1].visible
