"""Slack's Web API and its socket, from behind a town hall's inspecting proxy."""

import socket
import threading
from contextlib import ExitStack, suppress

import pytest

from bot.slack.errors import FAILURES, PROXY_REFUSED, UNTRUSTED, error_of
from bot.slack.sockets import SocketFailure, try_socket
from bot.slack.web import proxy_for, web_client
from bot.trust import tls_context
from tests.proxy import behind_a_proxy
from tests.slack.test_refusals import one_picture

HOST = "localhost"


@pytest.fixture
def town_hall(rooms, monkeypatch, tmp_path):
    """Opens a proxy and a room behind it. The room's Slack speaks no TLS, so only the proxy can reach it."""
    with ExitStack() as stack:

        def open_town_hall(*, started=True, **options):
            proxy = stack.enter_context(behind_a_proxy(monkeypatch, tmp_path, **options))
            address = f"https://{HOST}:{proxy.server_address[1]}/"
            room = rooms(sandbox={"public_url": address}, started=False, draw=one_picture)
            proxy.pass_on(HOST, f"http://127.0.0.1:{room.slack.port}")
            if started:
                room.start()
            return proxy, room

        yield open_town_hall


def errors(slack):
    """Of a call to the Web API, and of a socket."""
    with pytest.raises(FAILURES) as call:
        web_client(slack.api_url, slack.bot_token).auth_test()
    with pytest.raises(SocketFailure) as dial:
        try_socket(slack.api_url, slack.app_token)
    return error_of(call.value), dial.value.error


@pytest.mark.parametrize("login", ["", "bousai:secret"])
def test_posts_pictures_presses_and_private_answers_all_pass(town_hall, login):
    _, room = town_hall(login=login)
    card = room.flood()
    assert room.slack.wait_for_reply(card, "水位の図").files
    room.visitor.press(card, "approve")
    room.visitor.wait_for_ephemeral("決裁者だけ")
    assert [call.outcome for call in room.slack.calls("response_url")] == ["ok"]
    room.mayor.press(card, "approve")
    room.slack.wait_for_edit(card, "承認しました")


def test_a_socket_is_refreshed_through_the_proxy(town_hall):
    _, room = town_hall()
    card = room.flood()
    room.slack.faults.refresh_sockets()
    room.slack.wait_until(lambda: room.workspace.health().connections == 2)
    room.mayor.press(card, "approve")
    room.slack.wait_for_edit(card, "承認しました")


def test_a_root_that_is_not_trusted_is_named_and_no_token_is_sent(town_hall):
    _, room = town_hall(trusted=False, started=False)
    assert errors(room.slack) == (UNTRUSTED, UNTRUSTED)
    assert not room.slack.calls("auth.test")


def test_a_wrong_password_is_named_and_not_logged(town_hall, monkeypatch, caplog):
    proxy, room = town_hall(login="bousai:secret", started=False)
    monkeypatch.setenv("HTTPS_PROXY", proxy.url.replace("secret", "mistyped"))
    assert errors(room.slack) == (PROXY_REFUSED, PROXY_REFUSED)
    assert "mistyped" not in caplog.text


def test_a_proxy_that_lets_only_the_web_api_through_is_told_from_a_bad_token(town_hall):
    proxy, room = town_hall(started=False)

    class OnlyTheFirst(dict):
        def __contains__(self, host):
            return len(proxy.asked) == 1

    proxy.ports = OnlyTheFirst(proxy.ports)
    with pytest.raises(SocketFailure) as dial:
        try_socket(room.slack.api_url, room.slack.app_token)
    assert (dial.value.error, dial.value.address_given) == (PROXY_REFUSED, True)


def test_a_host_that_stalls_in_its_handshake_holds_up_no_post(town_hall):
    _, room = town_hall()
    with socket.create_server(("127.0.0.1", 0)) as stalling:

        def poll():
            with suppress(OSError), socket.create_connection(stalling.getsockname()) as plain:
                tls_context().wrap_socket(plain, server_hostname=HOST)

        threading.Thread(target=poll, daemon=True).start()
        with stalling.accept()[0] as unanswered:
            unanswered.recv(1)
            assert room.flood().buttons


def test_no_proxy_is_heeded_for_the_web_api_and_the_socket(monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", "proxy.example:8080")
    monkeypatch.setenv("NO_PROXY", "direct.example")
    assert proxy_for("wss://slack.example/link") == "http://proxy.example:8080"
    assert proxy_for("wss://socket.direct.example/link") is None
    assert proxy_for("https://direct.example/api/") is None
