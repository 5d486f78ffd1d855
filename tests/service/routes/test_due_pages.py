"""What is paged, when and to whom. Nothing is sent here."""

from datetime import timedelta

import pytest

from bot.desk.replay import in_order
from bot.domain.state.events import Happening
from bot.files.packs import load_rulebook
from bot.service.routes.addresses import Address, AddressBook, split_addresses
from bot.service.routes.due_pages import DuePages
from bot.sources.recordings import read_files
from bot.store.outbox import Route
from tests.town import CLERK, CRITERIA, Night, at, town

DUTY, MAYOR, DEPUTY = (Address(f"json://{name}", name) for name in ("duty", "mayor", "deputy"))
BOOK = AddressBook((DUTY,), ((MAYOR,), (DEPUTY,)))
ALL = "duty mayor deputy"


class PagedNight(Night):
    """Looks for pages after every turn of the desk, and whenever a letter comes back."""

    def __init__(self, rulebook, book=BOOK, **options):
        super().__init__(rulebook, routes=(Route.SLACK, Route.PAGER), rungs=2, **options)
        self.due, self.pages, self.slack_is_up = DuePages({rulebook.pack.code: book}), [], True

    def reads(self, clock, **signals):
        super().reads(clock, **signals)
        self.look()

    def waits_until(self, clock):
        end = at(clock) if isinstance(clock, str) else clock
        while self.now < end:
            self.now = min(self.now + timedelta(minutes=1), end)
            self.desk.tick()
            self.look()

    def look(self):
        for number in self.store.outbox.waiting(Route.SLACK) if self.slack_is_up else ():
            self.store.database.write("DELETE FROM outbox WHERE id = ?", number)
        for page in list(self.due.take(self.store, {self.desk.pack.code: self.desk})):
            self.pages.append((self.now, page))
            with self.store.database.transaction():
                self.due.settle(page)

    def calls(self):
        return [(f"{time:%H:%M}", " ".join(to.label for to in page.to)) for time, page in self.pages]

    def texts(self):
        return [page.text for _, page in self.pages]


@pytest.fixture
def night():
    return PagedNight(town())


def test_a_level_4_pages_each_approver_at_their_step_and_then_all(night):
    night.reads("00:00", stage={"大橋": "2.50"})
    night.waits_until("00:30")
    assert night.calls() == [("00:10", "duty mayor"), ("00:15", "duty deputy"), ("00:25", ALL)]
    assert night.texts()[0] == (
        "試験市、警戒レベル4 避難指示の提案です。本川の洪水、対象は北、南。"
        "まだ決定がありません。スラックを開いて、判断してください。"
    )


def test_a_step_whose_approver_has_no_address_pages_the_others():
    night = PagedNight(town(), AddressBook((), ((), (DEPUTY,))))
    night.reads("00:00", stage={"大橋": "2.50"})
    night.waits_until("00:10")
    assert night.calls() == [("00:10", "deputy")]


@pytest.mark.parametrize(
    ("signals", "words"),
    [({"stage": {"大橋": "3.20"}}, "警戒レベル5 緊急安全確保"), ({"warning_tsunami": "advisory"}, "津波")],
)
def test_a_level_5_or_a_tsunami_pages_everybody_at_once(night, signals, words):
    night.reads("00:00", **signals)
    assert night.calls() == [("00:00", ALL)] and words in night.texts()[0]


def test_a_card_that_rises_to_level_5_pages_at_once(night):
    night.reads("00:00", stage={"大橋": "2.90"})
    night.reads("00:02", stage={"大橋": "3.20"})
    assert night.calls() == [("00:02", ALL)]


def test_a_graver_tsunami_warning_pages_again(night):
    night.reads("00:00", warning_tsunami="advisory")
    night.approve_all()
    night.reads("00:01", warning_tsunami="major")
    assert night.calls() == [("00:00", ALL), ("00:01", ALL)]


@pytest.mark.parametrize("act", [Night.approve_all, lambda night: night.hold(CLERK, "確認中")])
def test_a_card_that_is_decided_or_held_pages_nobody(night, act):
    night.slack_is_up = False
    night.reads("00:00", stage={"大橋": "2.50"})
    act(night)
    night.waits_until("00:20")
    assert night.pages == []


def test_a_card_that_slack_has_not_taken_in_a_minute_pages_everybody_once(night):
    night.slack_is_up = False
    night.reads("00:00", stage={"大橋": "2.20"})
    night.waits_until("00:09")
    assert night.calls() == [("00:01", ALL)]
    assert "高齢者等避難" in night.texts()[0] and "スラックに投稿できていません" in night.texts()[0]


def test_a_card_that_slack_takes_late_but_within_the_minute_pages_nobody(night):
    night.slack_is_up = False
    night.reads("00:00", stage={"大橋": "2.50"})
    night.slack_is_up = True
    night.waits_until("00:09")
    assert night.pages == []


def test_a_page_cut_short_by_a_stop_is_due_again_at_the_next_start(night):
    Night.reads(night, "00:00", stage={"大橋": "3.20"})
    desks = {"9999900": night.desk}
    assert [len(list(night.due.take(night.store, desks))) for _ in range(2)] == [1, 0]
    assert len(list(DuePages({"9999900": BOOK}).take(night.store, desks))) == 1


def test_a_tsunami_that_the_pack_does_not_cover_still_pages():
    night = PagedNight(town([each for each in CRITERIA if each[1] != "tsunami"]))
    night.reads("00:00", warning_tsunami="warning")
    assert night.calls() == [("00:00", ALL)] and "津波" in night.texts()[0]


def test_a_page_names_the_rest_of_its_card(night):
    night.reads("00:00", stage={"大橋": "3.20"}, warning_landslide=4)
    assert night.texts() == [
        "試験市、警戒レベル5 緊急安全確保の提案です。本川の洪水、対象は北、南。"
        "ほかに、土砂災害のレベル4もあります。スラックを開いて、判断してください。"
    ]


@pytest.mark.parametrize(("decided", "times"), [(False, ["00:00"]), (True, ["00:00", "00:01"])])
def test_a_second_level_5_soon_after_pages_again_only_if_the_first_was_decided(night, decided, times):
    night.reads("00:00", report_landslide={"北": "occurred"})
    if decided:
        night.approve_all()
    night.reads("00:01", report_landslide={"南": "occurred"})
    assert night.calls() == [(time, ALL) for time in times]


def test_a_level_5_for_another_hazard_pages_at_once(night):
    night.reads("00:00", stage={"大橋": "3.20"})
    night.reads("00:01", report_landslide={"南": "occurred"})
    assert night.calls() == [("00:00", ALL), ("00:01", ALL)] and "土砂災害" in night.texts()[1]


def test_a_card_replaced_while_slack_is_down_is_paged_as_it_now_stands(night):
    night.slack_is_up = False
    night.reads("00:00", stage={"大橋": "2.20"})
    night.reads(at("00:00") + timedelta(seconds=30), warning_landslide=4)
    night.waits_until("00:04")
    (text,) = night.texts()
    assert "避難指示の提案です。土砂災害" in text and "洪水のレベル3" in text


def test_a_level_5_on_every_river_at_once_is_one_short_page_and_one_for_each_step():
    night = PagedNight(load_rulebook("kure"))
    night.reads("00:00", warning_rain=5)
    night.waits_until("00:07")
    assert len(night.events(Happening.PROPOSED)) > 10
    assert night.calls() == [("00:00", ALL), ("00:04", "duty mayor"), ("00:06", "duty deputy")]
    assert max(map(len, night.texts())) < 120


def test_a_storm_of_real_size_pages_seldom(shared):
    """42 hours. Left undecided, it pages less than once in twenty minutes."""
    night = PagedNight(load_rulebook("tateyama"))
    storm = read_files([shared.parent / "storms" / "tateyama-typhoon.csv"], night.desk.pack)
    arrivals = list(in_order(storm.arrivals))
    night.now = arrivals[0].time
    for arrival in arrivals:
        night.waits_until(arrival.time)
        night.desk.take(arrival.readings)
        night.look()
    assert 0 < len(night.pages) <= 42 * 3


def test_a_comma_parts_addresses_but_not_the_recipients_within_one():
    mail = "mailto://host?to=a@town.example,b@town.example"
    assert split_addresses(f" {mail},ntfy://topic, pover://a@b\n") == [mail, "ntfy://topic", "pover://a@b"]
