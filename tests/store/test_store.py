import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest

from bot.domain.errors import BadInput, StoreFailure
from bot.store import Store
from bot.store.backup import back_up
from bot.store.outbox import Route
from tests.town import MAYOR, Night, at, town


@pytest.fixture
def night(tmp_path):
    night = Night(town(), tmp_path / "hinan.db")
    night.reads("02:00", stage={"大橋": "2.50"})
    yield night
    night.store.close()


def outsider(night):
    return closing(sqlite3.connect(night.store.database.path, isolation_level=None))


def test_the_database_is_in_wal_mode_and_syncs_every_commit(night):
    pragma = night.store.database.rows
    assert (pragma("PRAGMA journal_mode"), pragma("PRAGMA synchronous")) == ([("wal",)], [(2,)])


@pytest.mark.parametrize("sql", ["DELETE FROM log", "UPDATE log SET user = 'U9'"])
def test_the_log_refuses_to_be_changed(night, sql):
    with outsider(night) as other, pytest.raises(sqlite3.IntegrityError, match="only grows"):
        other.execute(sql)


@pytest.mark.parametrize(
    ("sql", "fault"),
    [
        ("UPDATE log SET user = 'U9' WHERE seq = 3", "entry 3 has been altered"),
        ("DELETE FROM log WHERE seq = 1", "entry 1 has been removed"),
        ("DELETE FROM log WHERE seq > 1", "entries 2 to 3 have been removed"),
    ],
)
def test_the_hash_chain_shows_an_entry_altered_or_removed(night, sql, fault):
    night.approve_all()
    assert list(night.store.log.faults()) == []
    with outsider(night) as other:
        other.executescript(f"DROP TRIGGER log_is_never_changed; DROP TRIGGER log_is_never_cut; {sql}")
    assert list(night.store.log.faults()) == [fault]


def test_a_locked_database_gives_a_clear_error_and_no_false_approval(night):
    number = night.pending.id
    with outsider(night) as other:
        other.execute("BEGIN IMMEDIATE")
        with pytest.raises(StoreFailure, match="Another program is holding it"):
            night.desk.approve(number, MAYOR, night.desk.proposal(number).seal)
        assert night.orders() == []
    night.desk.approve(number, MAYOR, night.desk.proposal(number).seal)
    assert night.orders() == [("flood", 4, "北", "南")]


def test_a_full_disk_gives_a_clear_error_and_records_nothing(night):
    database, number = night.store.database, night.pending.id
    before = night.events(), night.store.outbox.backlog(Route.SLACK)
    database.rows("PRAGMA max_page_count = 1")
    with pytest.raises(StoreFailure, match="The disk is full"):
        night.desk.approve(number, MAYOR, night.desk.proposal(number).seal)
    assert (night.orders(), night.events(), night.store.outbox.backlog(Route.SLACK)) == ([], *before)
    database.rows("PRAGMA max_page_count = 100000")
    night.desk.approve(number, MAYOR, night.desk.proposal(number).seal)
    assert night.orders() == [("flood", 4, "北", "南")]


def test_the_outbox_gives_the_most_urgent_first(night):
    night.reads("02:01", warning_tsunami="major")
    outbox = night.store.outbox
    assert outbox.get(outbox.waiting(Route.SLACK)[0]).entry.event.proposal.threat.hazard == "tsunami"


def test_a_backup_of_a_running_database_restores_with_its_open_proposal(night, tmp_path):
    shown, copy = night.pending, back_up(night.store.database.path, tmp_path / "copy.db")
    restored = Night(town(), copy)
    restored.restarts("02:02")
    restored.desk.approve(shown.id, MAYOR, shown.seal)
    assert (restored.orders(), list(restored.store.log.faults())) == ([("flood", 4, "北", "南")], [])
    restored.store.close()
    with pytest.raises(BadInput, match="already exists"):
        back_up(night.store.database.path, copy)


def test_pruning_keeps_the_days_around_an_order_and_the_last_word_on_everything(night):
    night.approve_all()
    night.reads("03:00", stage={"大橋": "1.00"})
    (order,) = night.desk.overview().orders
    night.lift(order.threat, order.districts, MAYOR)
    for day in 20, 21:
        night.reads(at("00:00", day), stage={"大橋": "0.50"}, **({"warning_rain": 0} if day == 20 else {}))
    pack, logged = night.desk.pack, night.events()
    night.store.readings.prune(pack.code, night.now + timedelta(days=90))
    kept = night.store.readings.between(pack, at("00:00"), night.now)
    assert [(r.time.day, r.signal) for r in kept] == [
        (6, "stage"),
        (6, "stage"),
        (20, "warning.rain"),
        (21, "stage"),
    ]
    assert night.events() == logged


def test_a_database_from_a_newer_release_is_refused_untouched(night):
    with outsider(night) as other:
        other.execute("INSERT INTO _sqlite_migrations (migration_set, name) VALUES ('hinan', 'm999')")
    with pytest.raises(StoreFailure, match="newer hinan-bot"):
        Store(night.store.database.path)


def test_a_file_that_is_no_database_is_named(tmp_path):
    (tmp_path / "notes.db").write_text("議事録" * 100, "utf-8")
    with pytest.raises(StoreFailure, match=r"notes\.db: file is not a database"):
        Store(tmp_path / "notes.db")
