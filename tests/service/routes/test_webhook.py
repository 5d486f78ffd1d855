import hashlib
import hmac
from contextlib import closing

import pytest

from bot.domain.hazards import Hazard, Threat
from bot.fakes.loopback import Loopback
from bot.service.routes import webhook
from bot.store.outbox import Route
from tests.proxy import behind_a_proxy
from tests.town import MAYOR, Night, at, town

SLOPES = Threat(Hazard.LANDSLIDE)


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


@pytest.mark.parametrize("trusted", [True, False])
def test_the_webhook_goes_through_a_proxy_only_if_its_root_is_trusted(
    receiver, monkeypatch, tmp_path, trusted
):
    night, _ = hooked(receiver)
    with behind_a_proxy(monkeypatch, tmp_path, trusted=trusted) as proxy:
        webhook.send_waiting(webhook.Hook(night.desk, proxy.pass_on("hook.example", receiver.url), "secret"))
    assert (proxy.asked, len(receiver.received)) == (["hook.example"], 1 if trusted else 0)


def test_a_retry_does_not_wait_out_a_clock_that_has_gone_back(receiver):
    night, hook = hooked(receiver)
    receiver.status = 503
    webhook.send_waiting(hook)
    receiver.status, night.now = 200, at("23:00", day=5)
    webhook.send_waiting(hook)
    assert len(receiver.received) == 2
