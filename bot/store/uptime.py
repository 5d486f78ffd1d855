"""When each source was known to be working. Time that the bot was down counts against all of them."""

from datetime import datetime, timedelta

from bot.store.database import Database, stamp

_BREAK = timedelta(minutes=3)


class Uptime:
    def __init__(self, database: Database) -> None:
        self._database = database

    def extend(self, municipality: str, source: str, now: datetime) -> None:
        """To be called every minute while the source is fresh."""
        sql = "UPDATE source_spells SET ended = ? WHERE municipality = ? AND source = ? AND ended >= ?"
        if not self._database.write(sql, stamp(now), municipality, source, stamp(now - _BREAK)).rowcount:
            self._database.write(
                "REPLACE INTO source_spells VALUES (?, ?, ?, ?)", municipality, source, stamp(now), stamp(now)
            )

    def losses(self) -> set[tuple[str, str]]:
        """Each municipality with the label of each source that its desk holds to be lost."""
        sql = "SELECT municipality, lost.key FROM desks, json_each(situation, '$.lost') AS lost"
        return {(municipality, label) for municipality, label in self._database.rows(sql)}

    def gaps(
        self, municipality: str, source: str, start: datetime, end: datetime
    ) -> list[tuple[datetime, datetime]]:
        """When it was not known to be working."""
        sql = "SELECT began, ended FROM source_spells WHERE municipality = ? AND source = ? AND ended >= ?"
        gaps, covered = [], start
        for row in self._database.rows(f"{sql} ORDER BY began", municipality, source, stamp(start)):
            began, ended = map(datetime.fromisoformat, row)
            gaps.append((covered, min(began, end)))
            covered = max(covered, ended)
        return [(begin, until) for begin, until in (*gaps, (covered, end)) if until - begin > _BREAK]

    def share(self, municipality: str, source: str, start: datetime, end: datetime) -> float:
        """How much of the period it was working, from 0 to 1."""
        sql = "SELECT began, ended FROM source_spells WHERE municipality = ? AND source = ? AND ended >= ?"
        working = timedelta()
        for row in self._database.rows(sql, municipality, source, stamp(start)):
            began, ended = map(datetime.fromisoformat, row)
            working += max(min(ended + timedelta(minutes=1), end) - max(began, start), timedelta())
        return min(working / (end - start), 1)
