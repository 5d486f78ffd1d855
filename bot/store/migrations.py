"""The database's format, as steps of SQL. A released step is never edited or renamed: add the next one."""

MIGRATIONS = {
    # Times are ISO 8601 in JST, so that they sort as text. A `body` is the value as JSON.
    "m001_first_format": """
        CREATE TABLE readings (
            municipality TEXT NOT NULL, signal TEXT NOT NULL, place TEXT NOT NULL, time TEXT NOT NULL,
            at TEXT NOT NULL, until TEXT NOT NULL, value TEXT, source TEXT NOT NULL, issued TEXT NOT NULL,
            note TEXT NOT NULL, received TEXT NOT NULL,
            PRIMARY KEY (municipality, signal, place, time, at)
        ) WITHOUT ROWID;

        CREATE TABLE desks (
            municipality TEXT PRIMARY KEY, revision TEXT NOT NULL, attended TEXT NOT NULL,
            resumed TEXT NOT NULL DEFAULT '', situation TEXT NOT NULL DEFAULT '{}'
        );
        CREATE TABLE proposals (
            municipality TEXT NOT NULL, id INTEGER NOT NULL, body TEXT NOT NULL,
            PRIMARY KEY (municipality, id)
        );
        CREATE TABLE questions (
            municipality TEXT NOT NULL, id INTEGER NOT NULL, body TEXT NOT NULL,
            PRIMARY KEY (municipality, id)
        );
        CREATE TABLE dispatches (
            municipality TEXT NOT NULL, id INTEGER NOT NULL, body TEXT NOT NULL,
            PRIMARY KEY (municipality, id)
        );
        CREATE TABLE source_spells (
            municipality TEXT NOT NULL, source TEXT NOT NULL, began TEXT NOT NULL, ended TEXT NOT NULL,
            PRIMARY KEY (municipality, source, began)
        );

        CREATE TABLE log (
            seq INTEGER PRIMARY KEY AUTOINCREMENT, municipality TEXT NOT NULL, time TEXT NOT NULL,
            event TEXT NOT NULL, user TEXT, pack_version TEXT NOT NULL, body TEXT NOT NULL,
            drafts TEXT NOT NULL, hash TEXT NOT NULL
        );
        CREATE INDEX log_by_time ON log (municipality, time);
        CREATE TRIGGER log_is_never_changed BEFORE UPDATE ON log
            BEGIN SELECT RAISE(ABORT, 'the log only grows'); END;
        CREATE TRIGGER log_is_never_cut BEFORE DELETE ON log
            BEGIN SELECT RAISE(ABORT, 'the log only grows'); END;

        CREATE TABLE outbox (
            id INTEGER PRIMARY KEY, route TEXT NOT NULL, seq INTEGER NOT NULL, priority INTEGER NOT NULL,
            attempts INTEGER NOT NULL DEFAULT 0, not_before TEXT NOT NULL DEFAULT ''
        );
        CREATE INDEX outbox_by_urgency ON outbox (route, priority, id);
        CREATE TABLE probe (id INTEGER PRIMARY KEY, filler BLOB);
        CREATE TABLE posts (
            key TEXT PRIMARY KEY, channel TEXT NOT NULL, attempted TEXT NOT NULL,
            ts TEXT, digest TEXT NOT NULL
        );
    """,
    # A card has a row for each seal that it has been shown with. The last row is the card as it stands.
    "m002_cards": """
        CREATE TABLE cards (
            municipality TEXT NOT NULL, id INTEGER NOT NULL, seal TEXT NOT NULL, body TEXT NOT NULL,
            UNIQUE (municipality, id, seal)
        );
    """,
}
