"""The one thread that empties the outbox: the most urgent first, and live before any drill."""

import logging
import threading
import time
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from slack_sdk import WebClient

from bot.clock import wall_clock
from bot.domain.errors import StoreFailure
from bot.domain.state.events import Happening
from bot.slack.duty import Duty
from bot.slack.outbound.delivery import Delivery, Outgoing
from bot.slack.outbound.lanes import Closed
from bot.slack.outbound.messages import last_resort, outgoing_for, proposal_post, summary_post
from bot.slack.outbound.pictures import PictureSender
from bot.slack.roster import Roster
from bot.store import Entry, Store
from bot.store.outbox import Route

log = logging.getLogger(__name__)

_LOOK_EVERY = 0.5
"""For letters that another process, such as the console, has written."""


class _Overtaken(Exception):
    """Something new has come in, which may be more urgent or may make the rest untrue."""


@dataclass(slots=True)
class _Progress:
    """Of a letter that was broken off."""

    delivered: set[str] = field(default_factory=set)
    waits_for: set[str] = field(default_factory=set)


class Sender:
    def __init__(
        self,
        store: Store,
        duties: Mapping[str, Duty],
        client: WebClient,
        roster: Roster,
        pictures: PictureSender,
    ) -> None:
        self._store, self._duties, self._roster, self._pictures = store, duties, roster, pictures
        self._delivery = Delivery(client)
        self._stirred, self._finished = threading.Event(), threading.Event()
        self._progress: dict[tuple[Store, int], _Progress] = {}
        self._look_again_at = 0.0
        self.tally = self._delivery.tally
        self.seen: datetime | None = None
        store.outbox.watch(self.wake)

    def wake(self) -> None:
        self._stirred.set()

    def keep_sending(self, stopping: threading.Event) -> None:
        while not stopping.is_set():
            self._stirred.clear()
            self.seen = wall_clock()
            try:
                self._round()
            except _Overtaken:
                continue
            except Exception as error:
                self.tally.last_error = str(error) if isinstance(error, StoreFailure) else repr(error)
                log.error("cannot send: %s", error, exc_info=not isinstance(error, StoreFailure))
                stopping.wait(_LOOK_EVERY)
            if not stopping.is_set():
                self._stirred.wait(max(self._look_again_at - time.monotonic(), 0))
        self._finished.set()

    def finish(self) -> None:
        """Gives a post in flight a moment to be recorded. One that is not is looked for at the next start."""
        self.wake()
        self._finished.wait(1)

    def _round(self) -> None:
        lanes, sent_any = self._delivery.lanes, False
        self._look_again_at = time.monotonic() + _LOOK_EVERY
        lanes.reserved.clear()
        for store, number, drill in self._queue():
            progress = self._progress.setdefault((store, number), _Progress())
            if not progress.waits_for or not all(map(lanes.is_closed, progress.waits_for)):
                if sent_any and self._overtaken():
                    raise _Overtaken
                progress.waits_for = set()
                self._send(store, number, drill, progress)
            if progress.waits_for:
                lanes.reserved |= progress.waits_for
                opens = time.monotonic() + min(map(lanes.opens_in, progress.waits_for))
                self._look_again_at = min(self._look_again_at, opens)
            else:
                del self._progress[store, number]
                sent_any = True

    def _queue(self) -> Iterator[tuple[Store, int, Duty | None]]:
        yield from ((self._store, number, None) for number in self._store.outbox.waiting(Route.SLACK))
        for duty in self._duties.values():
            for drill in tuple(duty.drills):
                over, waiting = drill.over, drill.desk.store.outbox.waiting(Route.SLACK)
                yield from ((drill.desk.store, number, drill) for number in waiting)
                if drill.drill and over and not waiting:
                    duty.drills.remove(drill)
                    drill.drill.close()

    def _send(self, store: Store, number: int, drill: Duty | None, progress: _Progress) -> None:
        try:
            letter = store.outbox.get(number)
        except StoreFailure as failure:
            log.error("cannot send: %s", failure)
            progress.waits_for.add(self._delivery.lanes.close(f"letter {number}").lane)
            return
        entry = letter.entry
        duty = drill or self._duties.get(entry.municipality)
        # A municipality no longer configured has no channel, and a finished drill says only its result.
        if duty and not (duty.over and duty.drill and entry.event.notice != duty.drill.result):
            self._deliver(duty, self._drawn(duty, entry), progress)
            if progress.waits_for:
                return
            self._illustrate(duty, entry)
        store.outbox.done(letter)

    def _drawn(self, duty: Duty, entry: Entry) -> Iterator[Outgoing]:
        try:
            yield from outgoing_for(duty, entry, self._roster)
        except StoreFailure:
            raise
        except Exception:
            log.exception("log entry %s could not be drawn, and goes out in plain words", entry.seq)
            self.tally.last_error = f"log entry {entry.seq} could not be drawn"
            self.tally.plain_posts += 1
            yield last_resort(duty, entry)

    def _deliver(self, duty: Duty, contents: Iterable[Outgoing], progress: _Progress) -> None:
        unposted: set[str] = set()
        worked = False
        for outgoing in contents:
            if outgoing.name in progress.delivered or outgoing.under in unposted:
                continue
            if worked and self._overtaken():
                progress.waits_for.clear()
                raise _Overtaken
            try:
                worked |= self._delivery.deliver(duty, outgoing)
                progress.delivered.add(outgoing.name)
            except Closed as closed:
                progress.waits_for.add(closed.lane)
                if closed.lane.startswith("post"):
                    unposted.add(outgoing.name)
            except StoreFailure:
                raise
            except Exception:
                log.exception("%s could not be sent", outgoing.name)
                progress.waits_for.add(self._delivery.lanes.close(duty.key(outgoing.name), seconds=30).lane)
            self.seen = wall_clock()

    def _overtaken(self) -> bool:
        return self._stirred.is_set() or time.monotonic() > self._look_again_at

    def _illustrate(self, duty: Duty, entry: Entry) -> None:
        event, desk = entry.event, duty.desk
        proposed = event.proposal if event.kind is Happening.PROPOSED else None
        if proposed or event.kind is Happening.SUMMARISED:
            name = proposal_post(proposed.id) if proposed else summary_post(entry)
            if post := desk.store.posts.get(duty.key(name)):
                self._pictures.add_to_thread(duty, post, proposed)
