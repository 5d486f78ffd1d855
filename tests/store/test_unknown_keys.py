"""Stored JSON with a key that this version does not know is refused, and never read without it."""

import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bot.domain.errors import StoreFailure
from bot.store import Store
from tests.town import Night, town

CODE = "9999900"
READERS = {
    ("desks", "situation", "municipality"): lambda store, code: store.desks.load(code),
    ("proposals", "body", "id"): lambda store, number: store.proposals.get(CODE, number),
    ("questions", "body", "id"): lambda store, number: store.questions.get(CODE, number),
    ("dispatches", "body", "id"): lambda store, number: store.dispatches.get(CODE, number),
    ("log", "body", "seq"): lambda store, seq: store.log.get(seq),
    ("log", "drafts", "seq"): lambda store, seq: store.log.get(seq),
}
MAPPINGS = {"proposals", "questions", "checklists", "marks", "troubled", "barred", "said"}
"""Fields of the situation whose keys are data."""


@pytest.fixture
def path(tmp_path):
    with closing(sqlite3.connect(tmp_path / "old.db")) as old:
        dump = Path(__file__).with_name("format-1.sql").read_text("utf-8")
        old.executescript(f"{dump} DROP TRIGGER log_is_never_changed;")
    return tmp_path / "old.db"


def objects(value, trail=()):
    """Every object with fields inside a JSON value, and the way to it."""
    if isinstance(value, dict) and not (len(trail) == 1 and trail[0] in MAPPINGS):
        yield trail, value
    if isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from objects(inner, (*trail, str(key)))


@pytest.mark.parametrize(("table", "column", "key"), READERS)
def test_an_unknown_key_at_any_depth_is_refused_by_name(path, table, column, key):
    read, tried = READERS[table, column, key], 0
    with Store(path) as store:
        for row, text in store.database.rows(f"SELECT {key}, {column} FROM {table}"):
            assert read(store, row)
            whole = json.loads(text)
            for trail, found in list(objects(whole)):
                found["novel"] = 1
                store.database.write(
                    f"UPDATE {table} SET {column} = ? WHERE {key} = ?", json.dumps(whole), row
                )
                with pytest.raises(StoreFailure, match=re.escape(f"key `{'.'.join((*trail, 'novel'))}`")):
                    read(store, row)
                del found["novel"]
                tried += 1
    assert tried


def test_a_renamed_field_stops_the_desk_and_the_orders_are_not_overwritten(path):
    night = Night(town(), path)
    database = night.store.database
    database.write("""UPDATE desks SET situation = replace(situation, '"orders"', '"in_force"')""")
    before = database.rows("SELECT situation FROM desks")
    for act in (night.desk.resume, night.desk.tick, night.desk.overview):
        with pytest.raises(StoreFailure, match="situation of 9999900 cannot be read: unknown key `in_force`"):
            act()
    assert database.rows("SELECT situation FROM desks") == before
    night.store.close()


@pytest.mark.parametrize(("text", "fault"), [("{", "Invalid JSON"), ('{"last_id": "x"}', "`last_id`")])
def test_damaged_json_is_a_store_failure_too(path, text, fault):
    with Store(path) as store:
        store.database.write("UPDATE desks SET situation = ?", text)
        with pytest.raises(StoreFailure, match=fault):
            store.desks.load(CODE)
