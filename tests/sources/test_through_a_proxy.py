"""Sources on a town hall's network, where a proxy opens every TLS connection."""

import certifi
import pytest

from bot.domain.errors import japanese, reason_of
from bot.fakes.web import SandboxWeb
from bot.sources.fetch import HttpFetch
from bot.sources.source import Unreachable
from tests.proxy import behind_a_proxy


@pytest.fixture
def web():
    with SandboxWeb() as server:
        yield server


def test_a_feed_is_read_with_its_headers_through_a_proxy_that_asks_for_a_password(web, monkeypatch, tmp_path):
    with behind_a_proxy(monkeypatch, tmp_path, login="hall:secret") as proxy:
        url = proxy.pass_on("gauges.example", web.put("feed", b"rows"))
        assert HttpFetch()(url, headers={"X-Key": "one", "X-Town": "two"}) == b"rows"
    assert {"x-key": "one", "x-town": "two"}.items() <= web.requests[0].headers.items()


def test_a_root_that_only_certifi_has_is_not_trusted_and_the_mend_is_named(web, monkeypatch, tmp_path):
    with behind_a_proxy(monkeypatch, tmp_path, trusted=False) as proxy:
        proxy.root.cert_pem.write_to_path(tmp_path / "certifi.pem")
        monkeypatch.setattr(certifi, "where", lambda: str(tmp_path / "certifi.pem"))
        with pytest.raises(Unreachable, match="install its root") as failure:
            HttpFetch()(proxy.pass_on("gauges.example", web.put("feed", b"rows")))
    assert "ルート証明書" in japanese(reason_of(failure.value))
    assert web.requests == []


def test_a_host_that_the_proxy_forbids_is_blamed_on_the_proxy_without_its_password(monkeypatch, tmp_path):
    with behind_a_proxy(monkeypatch, tmp_path, login="hall:secret"), pytest.raises(Unreachable) as failure:
        HttpFetch()("https://gauges.example/feed?key=secret")
    assert str(failure.value) == "gauges.example: the proxy refused the connection"


def test_a_server_on_this_machine_is_reached_without_the_proxy(web, monkeypatch, tmp_path):
    with behind_a_proxy(monkeypatch, tmp_path) as proxy:
        monkeypatch.setenv("HTTP_PROXY", proxy.url)
        assert HttpFetch()(web.put("feed", b"rows")) == b"rows"
    assert proxy.asked == []


def test_a_root_that_is_installed_while_the_bot_runs_is_trusted_at_once(web, monkeypatch, tmp_path):
    with behind_a_proxy(monkeypatch, tmp_path, trusted=False) as proxy:
        url = proxy.pass_on("gauges.example", web.put("feed", b"rows"))
        with pytest.raises(Unreachable, match="install its root"):
            HttpFetch()(url)
        proxy.root.cert_pem.write_to_path(tmp_path / "roots.pem", append=True)
        assert HttpFetch()(url) == b"rows"
