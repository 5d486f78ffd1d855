"""Pages go through real Apprise, to servers on loopback."""

import logging
from contextlib import closing
from urllib.parse import parse_qs

import pytest
from apprise import Apprise
from lxml import etree

from bot.domain.errors import Bilingual
from bot.domain.state.events import Happening
from bot.fakes.loopback import Loopback
from bot.service.routes.addresses import Address, AddressBook
from bot.service.routes.apprise_child import worded_for
from bot.service.routes.pager import Pager
from bot.store.outbox import Route
from tests.proxy import behind_a_proxy
from tests.running import command, process
from tests.service.pagers import SECRET, mail_server
from tests.town import Night, readings, town

LEVEL_5 = (
    "試験市、警戒レベル5 緊急安全確保の提案です。本川の洪水、対象は北、南。"
    "スラックを開いて、判断してください。"
)
SLOW = 60


@pytest.fixture
def night():
    night = Night(town(), routes=(Route.PAGER,))
    night.reads("02:00", stage={"大橋": "3.20"})
    return night


def pager_of(night, urls, *, retries=()):
    book = AddressBook(tuple(Address(url, label) for label, url in urls.items()), ())
    return Pager(night.store, {"9999900": night.desk}, {"9999900": book}, retries=retries)


def send(pager):
    pager.send_waiting()
    pager.finish(SLOW)


def logged(night):
    return [event.detail for event in night.events(Happening.PAGED)]


def test_a_level_5_goes_once_by_mail_and_http_and_is_logged_without_its_addresses(night, paging, caplog):
    caplog.set_level(logging.INFO, "bot")
    with mail_server() as inbox:
        pager = pager_of(night, {"電話": paging.address("duty"), "メール": inbox.address})
        send(pager)
        send(pager)
    assert paging.pages("duty") == [LEVEL_5]
    assert sorted(to for to, _ in inbox) == [["a@town.example"], ["b@town.example"]]
    assert inbox[0][1].get_body(["plain"]).get_content().strip() == LEVEL_5
    assert logged(night) == [f"「{LEVEL_5}」 電話：送信済み、メール：送信済み"]
    assert LEVEL_5 in caplog.text and SECRET not in caplog.text + repr(night.events())


@pytest.mark.filterwarnings("ignore::DeprecationWarning:apprise")
def test_a_telephone_call_is_spoken_in_japanese_and_a_name_in_it_stays_text():
    """Apprise's own plugin, with its address turned to loopback."""
    forms = []

    def take(exchange):
        forms.append(parse_qs(exchange.body.decode()))
        exchange.send_json(201, {})

    plugin = Apprise.instantiate(f"twilio://AC{'0' * 32}:{'0' * 32}@15555550100/15555550101?method=call")
    with closing(Loopback(take)) as twilio:
        plugin.notify_call_url = twilio.url
        assert plugin.notify(*worded_for(plugin, "題", "対象は<北>"))
    (say,) = etree.fromstring(forms[0]["Twiml"][0])
    assert (say.get("language"), say.text) == ("ja-JP", "対象は<北>")


def test_an_address_that_hangs_holds_up_neither_another_nor_the_next_page(night, paging, slack):
    paging.statuses["stuck"] = [None, None]
    pager = pager_of(night, {"stuck": paging.address("stuck") + "?rto=60", "duty": paging.address("duty")})
    pager.send_waiting()
    night.reads("02:00", warning_tsunami="warning")
    pager.send_waiting()
    slack.wait_until(lambda: len(paging.pages("duty")) == 2, timeout=SLOW)
    assert logged(night) == []
    paging.close()
    pager.finish(SLOW)
    assert ["stuck：送信に失敗、duty：送信済み" in line for line in logged(night)] == [True, True]


def test_only_the_address_that_failed_is_tried_again(night, paging):
    paging.statuses["busy"] = [503]
    send(pager_of(night, {name: paging.address(name) for name in ("busy", "duty")}, retries=[0, 0]))
    assert sorted(paging.heard) == [("busy", LEVEL_5), ("duty", LEVEL_5)]
    assert night.notices("service") == []


def test_a_card_decided_meanwhile_is_not_paged_again(night, paging):
    paging.statuses["busy"] = [503]
    pager = pager_of(night, {"busy": paging.address("busy")}, retries=[0])
    pager.send_waiting()
    night.approve_all()
    pager.finish(SLOW)
    assert paging.heard == []


def test_staff_are_told_once_of_an_address_that_keeps_failing(night, paging):
    paging.statuses["closed"] = [401, 401]
    pager = pager_of(night, {"市長": paging.address("closed")})
    send(pager)
    night.waits_until("02:04")
    send(pager)
    assert len(logged(night)) == 2
    assert ["市長：送信に失敗" in notice.text for notice in night.notices("service")] == [True]


def test_a_mistyped_address_is_told_at_the_start_and_nobody_is_paged(night, paging):
    pager_of(night, {"市長": f"jsno://{SECRET}", "当直": paging.address("duty")}).check_addresses()
    (notice,) = night.notices("service")
    assert (notice.text.splitlines()[1:], paging.heard) == (["・市長：宛先の書き方に誤り"], [])


def test_a_fault_that_lasts_is_paged_once_even_with_no_database(night, paging):
    pager = pager_of(night, {"当直": paging.address("duty")})
    night.store.close()
    blip, fault = Bilingual("a blip", "一瞬"), Bilingual("gone", "データベースに障害があります")
    for stalls in [blip], [], [fault], [fault], [fault], [], [fault], [fault]:
        pager.watch_health(stalls)
    pager.finish(SLOW)
    assert ["試験市" in page and fault.japanese in page for page in paging.pages("duty")] == [True]


@pytest.mark.parametrize("trusted", [True, False])
def test_a_page_goes_through_a_proxy_only_if_its_root_is_trusted(
    night, paging, monkeypatch, tmp_path, trusted
):
    with behind_a_proxy(monkeypatch, tmp_path, trusted=trusted) as proxy:
        proxy.pass_on("pager.example", paging.url)
        send(pager_of(night, {"当直": "jsons://pager.example/duty"}))
    assert (proxy.asked, len(paging.heard)) == (["pager.example"], 1 if trusted else 0)


@pytest.mark.parametrize(("words", "pages"), [("訓練 開始 1", 0), ("訓練 開始 1 呼び出し", 1)])
def test_a_drill_pages_only_when_asked_and_says_that_it_is_one(service, slack, paging, words, pages):
    slack.wait_for_connection()
    slack.user("当直職員").command(f"/hinan {words}")
    (drill,) = slack.wait_until(service.workspace.drill_desks)
    drill.take(readings(drill.pack, drill.clock(), warning_tsunami="warning"))
    send(service.pager)
    assert [page.count("訓練です。") for page in paging.pages("duty")] == [2] * pages


def test_with_slack_down_the_running_bot_pages_a_level_5(config_file, environment, slack, paging):
    slack.faults.down()
    with process("run", "--config", config_file, environment=environment) as bot:
        assert any("watching" in line for line in bot.stdout)
        command("enter", "stage", "大橋", "3.20", "--config", config_file)
        assert "緊急安全確保" in slack.wait_until(lambda: paging.pages("duty"), timeout=SLOW)[0]
        assert SECRET not in next(line for line in bot.stdout if "page to" in line)


def test_a_pager_with_no_address_or_with_one_in_the_config_stops_the_start(config_file, environment):
    unset = command("run", "--config", config_file, env=environment | {"HINAN_PAGER": " "})
    assert unset.exit_code == 2 and "HINAN_PAGER is not set" in unset.stderr
    config_file.write_text(config_file.read_text("utf-8").replace("HINAN_PAGER", f"ntfy://{SECRET}"), "utf-8")
    pasted = command("run", "--config", config_file, env=environment)
    assert "must name an environment variable" in pasted.stderr and SECRET not in pasted.stderr
