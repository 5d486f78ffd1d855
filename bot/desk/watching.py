"""What reaches the desk by itself: starts, new rules, lost sources and the daily summary."""

from collections.abc import Collection
from datetime import datetime, timedelta

from bot.desk.base import DeskBase
from bot.domain.conditions.rulebook import Rulebook
from bot.domain.review import review
from bot.domain.state.events import Event, Happening
from bot.domain.state.proposals import Notice, Topic
from bot.domain.state.situation import Loss
from bot.domain.state.turn import Turn
from bot.store import Entry

_LONG_STOP = timedelta(hours=1)


class Watching(DeskBase):
    def resume(self) -> list[Entry]:
        """Starts the desk. After a long stop, the warnings are unknown until JMA is read again."""
        with self.store.database.transaction():
            stopped = self.store.desks.load(self.pack.code).attended
            if stopped and self.clock() - stopped > _LONG_STOP:
                self.store.desks.resume(self.pack.code, self.clock())
                return self._write(lambda turn: review.resume(turn, stopped)) + self.take(())
            if stopped and stopped - self.clock() > timedelta(minutes=1):
                return self.shift_timers(self.clock() - stopped) + self.take(())
            return self.take(())

    def change_rules(self, rulebook: Rulebook) -> list[Entry]:
        """Switches to a new pack. Open proposals stay, and are judged by the new criteria."""
        with self.store.database.transaction():
            self._ledger.rulebook = rulebook
            self._ledger.forget()
            return self.take(())

    def announce(self, notice: Notice) -> list[Entry]:
        return self._write(lambda turn: turn.events.append(Event(turn.now, Happening.NOTICED, notice=notice)))

    def lose_source(self, label: str, signals: Collection[str], problem: str = "") -> list[Entry]:
        """Tells staff that a source has stopped. No lifting is proposed on what it last said."""

        def act(turn: Turn) -> None:
            turn.situation.lost.setdefault(label, Loss(turn.now, tuple(signals)))
            blinded = self.rulebook.criteria_reading(signals)
            notice = Notice(Topic.BLIND, label, problem, criteria=blinded, signals=tuple(signals))
            turn.events.append(Event(turn.now, Happening.NOTICED, notice=notice))
            self._ledger.advance(turn)
            review.review(turn)

        return self._write(act)

    def regain_source(self, label: str, *, quietly: bool = False) -> list[Entry]:
        """Tells staff that a lost source is back. Does nothing if it was not lost."""

        def act(turn: Turn) -> None:
            if turn.situation.lost.pop(label, None):
                if not quietly:
                    notice = Notice(Topic.SIGHTED, label)
                    turn.events.append(Event(turn.now, Happening.NOTICED, notice=notice))
                self._ledger.advance(turn)
                review.review(turn)

        return self._write(act)

    def record_page(self, detail: str) -> list[Entry]:
        return self._write(lambda turn: turn.events.append(Event(turn.now, Happening.PAGED, detail=detail)))

    def shift_timers(self, by: timedelta) -> list[Entry]:
        """Moves the timers after the clock has jumped, so that each keeps the time that it had left."""

        def act(turn: Turn) -> None:
            turn.situation.shift_timers(by)
            self._ledger.advance(turn)
            review.review(turn)

        return self._write(act)

    def summarise(self, due: datetime) -> list[Entry]:
        """Logs the daily summary that was due at `due`, once, however late. A new desk skips its first."""

        def act(turn: Turn) -> None:
            last = turn.situation.summarised or due
            if last < due:
                turn.events.append(Event(turn.now, Happening.SUMMARISED, detail=due.isoformat()))
            turn.situation.summarised = max(last, due)
            self._ledger.advance(turn)
            review.review(turn)

        return self._write(act)
