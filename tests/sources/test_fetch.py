import gzip
import logging
import threading

import pytest

from bot.fakes.web import SandboxWeb
from bot.sources.fetch import HttpFetch
from bot.sources.source import Unreachable


@pytest.fixture
def web():
    with SandboxWeb() as server:
        yield server


def test_an_unchanged_file_is_not_downloaded_twice(web):
    url, fetch = web.put("feed", b"one"), HttpFetch()
    assert fetch(url, if_changed=True) == b"one"
    for _ in range(2):
        fetch.keep()
        assert fetch(url, if_changed=True) is None
    assert fetch(url) == b"one"
    web.put("feed", b"two")
    assert fetch(url, if_changed=True) == b"two"
    assert web.requests[0].headers["user-agent"].startswith("hinan-bot/")


def test_a_body_that_was_not_taken_in_is_fetched_again(web):
    url, fetch = web.put("feed", b"one"), HttpFetch()
    assert fetch(url, if_changed=True) == fetch(url, if_changed=True) == b"one"
    fetch.keep()
    fetch.forget()
    assert fetch(url, if_changed=True) == b"one"


@pytest.mark.parametrize("stall", ["headers", "body", "hang"])
def test_a_slow_answer_ends_at_the_deadline_and_leaves_no_thread(web, stall):
    web.hang("feed") if stall == "hang" else web.drip("feed", stall)
    fetch, before = HttpFetch(deadline=0.3), set(threading.enumerate())
    with pytest.raises(Unreachable, match=r"no complete answer within 0\.3 s"):
        fetch(web.url + "feed")
    for thread in set(threading.enumerate()) - before:
        if thread.name == "fetch":
            thread.join(10)
            assert not thread.is_alive()


def test_downloads_share_one_thread_which_ends_with_the_source(web):
    fetch, before = HttpFetch(), set(threading.enumerate())
    assert [fetch(web.put(name, name.encode())) for name in ("one", "two")] == [b"one", b"two"]
    (thread,) = (each for each in set(threading.enumerate()) - before if each.name == "fetch")
    del fetch
    thread.join(10)
    assert not thread.is_alive()


def test_the_size_limit_holds_for_plain_and_compressed_bodies(web):
    fetch, zipped = HttpFetch(max_bytes=1000), {"Content-Encoding": "gzip"}
    assert fetch(web.put("fits", gzip.compress(b"x" * 1000), zipped)) == b"x" * 1000
    for url in web.put("plain", b"x" * 1001), web.put("zipped", gzip.compress(b"x" * 100_000), zipped):
        with pytest.raises(Unreachable, match="larger than the limit of 1,000 bytes"):
            fetch(url)


@pytest.mark.parametrize("size", [0, 2**16, 2**17 + 1, 3_000_000])
def test_a_compressed_body_of_any_size_arrives_whole(web, size):
    body = b"".join(b"%7d\n" % number for number in range(size // 8 + 1))[:size]
    assert HttpFetch()(web.put("feed", gzip.compress(body, 1), {"Content-Encoding": "gzip"})) == body


@pytest.mark.parametrize(
    ("body", "headers"),
    [
        (b"half", {"Content-Length": "8"}),
        (gzip.compress(b"whole", mtime=0)[:-6], {"Content-Encoding": "gzip"}),
        (b"not gzip", {"Content-Encoding": "gzip"}),
    ],
)
def test_part_of_a_body_is_no_body(web, body, headers):
    with pytest.raises(Unreachable):
        HttpFetch()(web.put("feed", body, headers))


def test_a_secret_follows_a_redirect_only_within_its_own_site(web):
    with SandboxWeb() as other:
        web.fail("old", 301, {"Location": "/new"})
        web.fail("new", 302, {"Location": other.put("moved", b"here")})
        assert HttpFetch()(web.url + "old", headers={"X-Key": "s3cret"}) == b"here"
        assert [request.headers["x-key"] for request in web.requests] == ["s3cret", "s3cret"]
        assert "x-key" not in other.requests[0].headers


def test_a_redirect_loop_ends(web):
    web.fail("loop", 302, {"Location": "/loop"})
    with pytest.raises(Unreachable, match="too many redirects"):
        HttpFetch()(web.url + "loop")


def test_no_message_or_log_line_holds_a_secret(web, caplog):
    caplog.set_level(logging.INFO)
    with pytest.raises(Unreachable, match=r"^127\.0\.0\.1: HTTP 404$"):
        HttpFetch()(web.url.replace("//", "//user:s3cret@") + "s3cret/feed?key=s3cret")
    with pytest.raises(Unreachable) as refusal:
        HttpFetch()(web.url, headers={"X-Key": "s3cret\n"})
    assert "s3cret" not in str(refusal.value) + caplog.text


@pytest.mark.parametrize("url", ["", "feed.csv", "http://[", "http://127.0.0.1:port/"])
def test_a_bad_address_is_unreachable(url):
    with pytest.raises(Unreachable):
        HttpFetch()(url)
