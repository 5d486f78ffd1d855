"""Wires the desks to one Slack workspace."""

import threading
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from bot.config import Town
from bot.desk import Desk
from bot.domain.readings.health import SourceHealth
from bot.reports.pictures import pictures
from bot.slack import outages
from bot.slack.connection import Connection
from bot.slack.duty import Duty
from bot.slack.inbound.listeners import Listeners
from bot.slack.inbound.request import Shared
from bot.slack.inbound.unfinished import Unfinished
from bot.slack.outbound.pictures import Draw, PictureSender
from bot.slack.outbound.sender import Sender
from bot.slack.roster import Roster
from bot.slack.web import shout, web_client
from bot.store import Store
from bot.store.presses import Presses


@dataclass(frozen=True, slots=True)
class Health:
    socket: bool
    """Whether buttons and commands can reach the bot."""
    sender_seen: datetime | None
    """The sender's last sign of life, by the wall clock. It gives one each second, Slack up or down."""
    last_error: str
    failures: int
    """Calls to post or edit that failed, rate limits included."""
    plain_posts: int
    """Messages that went out as plain text, because Slack refused them or they could not be drawn."""
    connections: int
    """Sockets opened since the start."""


class Workspace:
    def __init__(
        self,
        store: Store,
        desks: Sequence[tuple[Town, Desk]],
        api_url: str,
        bot_token: str,
        app_token: str,
        sources: Callable[[str], tuple[SourceHealth, ...]],
        *,
        draw: Draw = pictures,
    ) -> None:
        """`sources` takes a municipality's code."""
        self._duties = {
            desk.pack.code: Duty(desk, town.settings, partial(sources, desk.pack.code))
            for town, desk in desks
        }
        client, duties = web_client(api_url, bot_token), tuple(self._duties.values())
        self._client, self._stopping = client, threading.Event()
        self._roster = Roster(
            client, [duty.settings for duty in duties], partial(outages.tell_of_group, duties)
        )
        self._pictures = PictureSender(client, draw)
        self._sender = Sender(store, self._duties, client, self._roster, self._pictures)
        shared = Shared(self._duties, client, self._roster, self._pictures, self._sender.wake)
        path = store.database.path
        self._unfinished = Unfinished(shared, Presses(path) if path else None)
        self._listeners = Listeners(shared, self._unfinished, api_url)
        self._connect = partial(
            Connection,
            self._listeners.app,
            api_url,
            app_token,
            partial(outages.tell_of_buttons, duties),
            partial(outages.tell_of_other_sockets, duties),
        )
        self._connection: Connection | None = None

    def start(self) -> None:
        """Returns at once. If Slack is down, it goes on trying."""
        self._connection = self._connect()
        for name, work in (
            ("sender", self._sender.keep_sending),
            ("socket", self._connection.keep_up),
            ("presses", self._unfinished.keep_telling),
            ("roster", self._roster.keep_fresh),
            ("pictures", self._pictures.keep_drawing),
        ):
            threading.Thread(target=work, args=(self._stopping,), name=f"slack-{name}", daemon=True).start()

    def stop(self) -> None:
        """Whatever is unsent stays in the outbox for the next start."""
        self._stopping.set()
        self._listeners.close()
        if self._connection:
            self._connection.hang_up()
            self._sender.finish()
        for duty in self._duties.values():
            for drill in filter(None, [each.drill for each in duty.drills]):
                drill.close()

    def shout(self, words: str) -> bool:
        """Posts straight to every channel, for when the database cannot be used. Whether all took it."""
        return shout(self._client, [duty.settings for duty in self._duties.values()], words)

    def drill_desks(self) -> list[Desk]:
        """Of the drills that are not over."""
        return [drill.desk for duty in self._duties.values() if (drill := duty.drilling)]

    def health(self) -> Health:
        tally, connection = self._sender.tally, self._connection
        alive = bool(connection and connection.alive)
        return Health(
            alive,
            self._sender.seen,
            (connection.last_error if connection and not alive else "")
            or tally.last_error
            or self._pictures.last_error,
            tally.failures,
            tally.plain_posts,
            connection.connections if connection else 0,
        )
