"""The one thread that empties the outbox: the most urgent first, and live before any drill."""

import logging
import threading
import time
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from slack_sdk import WebClient

from bot.clock import wall_clock
from bot.domain.errors import StoreFailure
from bot.domain.state.events import Event, Happening
from bot.slack.cards.notice import is_for_approvers
from bot.slack.duty import Duty
from bot.slack.outbound.boards import Boards
from bot.slack.outbound.calls import Calls, NotSent
from bot.slack.outbound.delivery import Delivery, Outgoing
from bot.slack.outbound.messages import last_resort, outgoing_for, summary_post
from bot.slack.outbound.of_cards import post_of
from bot.slack.outbound.pictures import PictureSender
from bot.slack.outbound.undelivered import Undelivered
from bot.slack.roster import Roster
from bot.store import Entry, Store
from bot.store.outbox import Route

log = logging.getLogger(__name__)

_LOOK_EVERY = 0.5
"""Seconds between looks at the outbox, to which another process, such as the console, may write."""
_PAUSE_AFTER_A_BUG = 30


class _Overtaken(Exception):
    """A new letter has come in. The round starts again, since it may be more urgent or outdate the rest."""


@dataclass(slots=True)
class _Progress:
    """How far one letter of the outbox has got. A letter can call for several messages."""

    delivered: set[str] = field(default_factory=set)
    given_up: set[str] = field(default_factory=set)
    unreached: dict[str, str] = field(default_factory=dict)
    """Errors, by the user whose direct message met them, until the channel is told."""
    waits_for: set[str] = field(default_factory=set)
    """The closed lanes that its remaining messages wait for."""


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
        self._calls = Calls(client)
        self._delivery, self._undelivered = Delivery(client, self._calls), Undelivered(client, roster)
        self._boards = Boards(duties.values(), self._delivery)
        self._stirred, self._finished = threading.Event(), threading.Event()
        self._progress: dict[tuple[Store, int], _Progress] = {}
        self._cards_shown: set[tuple[Duty, int, str]] = set()
        """Each card that Slack shows as it stood at a revision of its desk. Many letters share one card."""
        self._look_again_at = 0.0
        self.tally = self._calls.tally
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
        lanes, sent_any = self._calls.lanes, False
        self._look_again_at = time.monotonic() + _LOOK_EVERY
        lanes.reserved.clear()
        queue = list(self._queue())
        for store, number, drill in queue:
            progress = self._progress.setdefault((store, number), _Progress())
            if not progress.waits_for or not all(map(lanes.is_closed, progress.waits_for)):
                if sent_any and self._overtaken():
                    raise _Overtaken
                progress.waits_for = set()
                self._send(store, number, drill, progress, last=(store, number, drill) == queue[-1])
            if progress.waits_for:
                lanes.reserved |= progress.waits_for
                opens = time.monotonic() + min(map(lanes.opens_in, progress.waits_for))
                self._look_again_at = min(self._look_again_at, opens)
            else:
                del self._progress[store, number]
                sent_any = True
        if not self._progress:
            self._boards.refresh(self._overtaken)
            self._calls.forget_troubles()
            self._cards_shown.clear()

    def _queue(self) -> Iterator[tuple[Store, int, Duty | None]]:
        yield from ((self._store, number, None) for number in self._store.outbox.waiting(Route.SLACK))
        for duty in self._duties.values():
            for drill in tuple(duty.drills):
                over, waiting = drill.over, drill.desk.store.outbox.waiting(Route.SLACK)
                yield from ((drill.desk.store, number, drill) for number in waiting)
                if drill.drill and over and not waiting:
                    duty.drills.remove(drill)
                    drill.drill.close()

    def _send(
        self, store: Store, number: int, drill: Duty | None, progress: _Progress, *, last: bool
    ) -> None:
        try:
            letter = store.outbox.get(number)
        except StoreFailure as failure:
            log.error("cannot send: %s", failure)
            progress.waits_for.add(self._calls.lanes.close(f"letter {number}"))
            return
        entry, resumed = letter.entry, bool(progress.delivered)
        duty = drill or self._duties.get(entry.municipality)
        # A municipality no longer configured has no channel, and a finished drill says only its result.
        if duty and not (duty.over and duty.drill and entry.event.notice != duty.drill.result):
            card = duty, entry.event.card or 0, store.desks.revision(entry.municipality)
            self._deliver(duty, entry, progress, card_shown=card in self._cards_shown)
            self._undelivered.people(duty, progress.unreached)
            progress.unreached.clear()
            if progress.waits_for:
                return
            if entry.event.card and not entry.event.bulletin and not resumed:
                self._cards_shown.add(card)
            self._illustrate(duty, entry)
            self._boards.touch(duty)
        if last and len(self._progress) == 1:  # So that an empty outbox means that the boards are current.
            self._boards.refresh(self._overtaken)
        store.outbox.done(letter)

    def _drawn(self, duty: Duty, entry: Entry, *, card_shown: bool) -> Iterator[Outgoing]:
        try:
            yield from outgoing_for(duty, entry, self._roster, card_shown=card_shown)
        except StoreFailure:
            raise
        except Exception:
            log.exception("log entry %s could not be drawn, and goes out in plain words", entry.seq)
            self.tally.last_error = f"log entry {entry.seq} could not be drawn"
            self.tally.plain_posts += 1
            yield last_resort(duty, entry)

    def _deliver(self, duty: Duty, entry: Entry, progress: _Progress, *, card_shown: bool) -> None:
        """Sends the entry's messages.

        One that fails holds up only those that name it in `after`, and its replies if the channel is paused.
        """
        waiting: dict[str, NotSent] = {}
        worked = False
        for outgoing in self._drawn(duty, entry, card_shown=card_shown):
            name, root = outgoing.name, waiting.get(outgoing.under)
            if progress.given_up.intersection(outgoing.after):
                progress.given_up.add(name)
            if name in progress.delivered or name in progress.given_up or name in waiting:
                continue
            if root and root.holds_replies:
                waiting[name] = root
            elif earlier := next((waiting[each] for each in outgoing.after if each in waiting), None):
                waiting[name] = earlier
            elif worked and self._overtaken():
                progress.waits_for.clear()
                raise _Overtaken
            else:
                try:
                    worked |= self._try(duty, outgoing, progress)
                except NotSent as failure:
                    if failure.lasting and self._gives_up(duty, entry, outgoing, failure, progress):
                        progress.given_up.add(name)
                    else:
                        waiting[name] = failure
                        progress.waits_for.add(failure.lane)
                self.seen = wall_clock()

    def _try(self, duty: Duty, outgoing: Outgoing, progress: _Progress) -> bool:
        try:
            worked = self._delivery.deliver(duty, outgoing)
        except (NotSent, StoreFailure):
            raise
        except Exception as error:
            log.exception("%s could not be sent", outgoing.name)
            lane = self._calls.lanes.close(f"bug {duty.key(outgoing.name)}", _PAUSE_AFTER_A_BUG)
            raise NotSent(lane, type(error).__name__, lasting=True) from error
        progress.delivered.add(outgoing.name)
        if worked and self._roster.is_deactivated(outgoing.to):
            progress.unreached[outgoing.to] = "アカウントが無効です"
        return worked

    def _gives_up(
        self, duty: Duty, entry: Entry, outgoing: Outgoing, failure: NotSent, progress: _Progress
    ) -> bool:
        """Tells somebody of a lasting failure, and returns whether to stop trying.

        A post that asks for action is never given up: it stays in the outbox, where the pager sees it.
        """
        if failure.channel and failure.channel != duty.settings.channel:
            if outgoing.to and not progress.waits_for:
                progress.unreached[outgoing.to] = failure.error
            # While the channel's own message waits too, the fault is not this person's.
            return not progress.waits_for
        self._undelivered.message(duty, entry.event, outgoing.name, failure)
        return failure.alone and (failure.editing or not _asks_for_action(entry.event))

    def _overtaken(self) -> bool:
        return self._stirred.is_set() or time.monotonic() > self._look_again_at

    def _illustrate(self, duty: Duty, entry: Entry) -> None:
        """A card gets pictures for the first of its new lines of each hazard."""
        event, posts = entry.event, duty.desk.store.posts
        if event.kind is Happening.SUMMARISED and (post := posts.get(duty.key(summary_post(entry)))):
            self._pictures.add_to_thread(duty, post, None)
        card = duty.desk.card(event.card or 0) if event.kind is Happening.PROPOSED else None
        if card and (proposed := event.proposal) and (post := posts.get(duty.key(post_of(card.id)))):
            news = [line for line in card.lines if line.new] or card.lines
            first = next((line for line in news if line.threat.hazard is proposed.threat.hazard), None)
            if first and first.proposal == proposed.id:
                self._pictures.add_to_thread(duty, post, proposed)


def _asks_for_action(event: Event) -> bool:
    return bool(
        event.proposal
        or event.bulletin
        or event.question
        or (event.notice and is_for_approvers(event.notice))
    )
