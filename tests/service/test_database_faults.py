"""A database that is read-only, corrupt, deleted or put back from a backup. None of it may pass unsaid."""

import sqlite3
from contextlib import closing
from datetime import timedelta

import pytest

from bot.domain.errors import StoreFailure
from bot.domain.hazards import Hazard, Threat
from bot.store.backup import back_up
from tests.running import command
from tests.town import MAYOR, readings

SLOPES = Threat(Hazard.LANDSLIDE)


@pytest.fixture
def database(tmp_path):
    return tmp_path / "hinan.db"


@pytest.fixture
def doctor(config_file):
    def on_the_database():
        return command("doctor", "--config", config_file, env={"SLACK_BOT_TOKEN": None}).stdout.splitlines()[
            0
        ]

    return on_the_database


def delete(database):
    for ending in ("", "-wal", "-shm"):
        database.with_name(database.name + ending).unlink(missing_ok=True)


def overwrite_first_page(database, table):
    with closing(sqlite3.connect(database)) as connection:
        sql = "SELECT rootpage, page_size FROM sqlite_master, pragma_page_size WHERE sqlite_master.name = ?"
        page, size = connection.execute(sql, (table,)).fetchone()
    with database.open("r+b") as file:
        file.seek((page - 1) * size)
        file.write(b"\xff" * size)


def orders(service):
    return [(order.level, *order.districts) for order in service.desk.overview().orders]


def alarms(slack):
    return [message.visible for message in slack.messages() if "データベース" in message.visible]


def page_if_unhealthy(service):
    for _ in range(2):
        service.pager.watch_health(service.vitals().stalls)
    service.pager.finish(30)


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


@pytest.mark.parametrize("table", ["proposals", "log", "posts", "desks", "outbox", "readings"])
def test_a_corrupt_page_is_told_paged_and_fails_the_doctor(start, database, table, slack, paging, doctor):
    with start() as service:
        service.desk.issue(SLOPES, 3, ["北"], MAYOR)
    overwrite_first_page(database, table)
    with start() as service:
        service.alarm.read_through()
        service.alarm.look()
        assert "Restore a backup" in service.vitals().stalls[0]
        page_if_unhealthy(service)
    assert ["壊れています" in alarm for alarm in alarms(slack)] == [True]
    assert ["データベースに障害" in page for page in paging.pages("duty")] == [True]
    assert doctor().startswith("FAIL")


def test_a_database_that_will_not_open_is_told_and_paged_once_for_many_starts(start, database, slack, paging):
    with start():
        pass
    database.write_bytes(b"not a database" * 1000)
    for _ in range(3):
        with pytest.raises(StoreFailure), start():
            pass
    assert ["起動できません" in alarm for alarm in alarms(slack)] == [True]
    assert ["データベースを開けません" in page for page in paging.pages("duty")] == [True]


def test_a_deleted_database_is_told_and_paged_and_its_orders_can_be_put_back(
    start, database, slack, paging, doctor
):
    with start() as service:
        delete(database)
        service.alarm.look()
        assert "has been deleted" in service.vitals().stalls[0]
        page_if_unhealthy(service)
        service.desk.issue(SLOPES, 4, ["北"], MAYOR)
    assert "削除" in alarms(slack)[0] and len(paging.pages("duty")) == 1
    assert doctor().startswith("FAIL") and "hinan.db.rescued" in doctor()
    database.with_name("hinan.db.rescued").rename(database)
    with start() as service:
        assert orders(service) == [(4, "北")]
        assert not [entry for entry in service.store.log.entries() if "記録にありません" in str(entry.event)]


def test_a_start_on_an_empty_database_says_that_the_orders_are_gone(start, database, slack):
    with start() as service:
        service.desk.issue(SLOPES, 4, ["北"], MAYOR)
    delete(database)
    with start():
        slack.wait_for_message("空になっています。7月6日 02:00までの決定は、記録にありません")


@pytest.mark.parametrize("machine", ["the same", "a standby"])
def test_a_restored_backup_says_once_since_when_decisions_are_missing(
    start, database, slack, clock, monkeypatch, machine
):
    monkeypatch.setattr("bot.store.backup.wall_clock", clock)
    with start() as service:
        service.desk.take(readings(service.desk.pack, clock.now, warning_landslide=4))
        clock.now += timedelta(minutes=1)
        copy = back_up(database, database.with_name("copy.db"))
        clock.now += timedelta(minutes=2)
        service.desk.issue(SLOPES, 4, ["北"], MAYOR)
    delete(database)
    copy.rename(database)
    if machine == "a standby":
        database.with_name("hinan.db-bookmark").unlink()
    for _ in range(2):
        with start() as service:
            told = slack.wait_for_message("7月6日 02:01の状態に戻っています").visible
            assert len([entry for entry in service.store.log.entries() if "戻って" in str(entry.event)]) == 1
    assert ("02:03まで" in told) == (machine == "the same")


def test_a_plain_copy_of_the_file_put_back_is_noticed_too(start, database, slack, clock):
    with start() as service:
        service.desk.issue(SLOPES, 3, ["北"], MAYOR)
    copy = database.read_bytes()
    clock.now += timedelta(minutes=5)
    with start() as service:
        service.desk.issue(SLOPES, 4, ["北"], MAYOR)
    database.write_bytes(copy)
    with start():
        slack.wait_for_message("02:00の状態に戻っています。それ以降7月6日 02:05までの決定")
