"""A desk in its channel, live or in a drill, and the tickets that lead a button back to it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Self

from bot.config import TownSettings
from bot.desk import Desk
from bot.desk.drill import Drill
from bot.domain.readings.health import SourceHealth
from bot.domain.state.events import Happening
from bot.domain.state.outlets import DRILL_MARK
from bot.domain.times import NEVER
from bot.slack.blocks import Json, Message, small
from bot.store import Entry

NOT_A_DRILL = "⚠️ これは訓練ではありません。実際の情報です。"


@dataclass(frozen=True, slots=True)
class Ticket:
    """What a button carries. It is all that is needed, so a button outlives a restart."""

    municipality: str
    drill: str
    """Empty for the live desk."""
    number: int = 0
    seal: str = ""
    detail: str = ""

    def __str__(self) -> str:
        return f"{self.municipality}:{self.drill}:{self.number}:{self.seal}:{self.detail}"

    @classmethod
    def read(cls, value: str) -> Self:
        municipality, drill, number, seal, detail = value.split(":", 4)
        return cls(municipality, drill, int(number), seal, detail)


@dataclass(slots=True, eq=False)
class Duty:
    desk: Desk
    settings: TownSettings
    sources: Callable[[], tuple[SourceHealth, ...]]
    drill: Drill | None = None
    """The drill that this desk belongs to."""
    drills: "list[Duty]" = field(default_factory=list)
    """The drills in a live desk's channel. Each stays here until its result is posted."""

    @property
    def drilling(self) -> "Duty | None":
        return next((each for each in tuple(self.drills) if not each.over), None)

    @property
    def over(self) -> bool:
        return bool(self.drill and self.drill.over)

    @property
    def approvers(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys(approver.user for approver in self.settings.approvers))

    @property
    def staff(self) -> tuple[str, ...]:
        """Whom to mention for routine work: the staff, or the approvers if no staff are listed."""
        return self.settings.staff or self.approvers

    @property
    def team(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.approvers, *self.settings.staff)))

    @property
    def mark(self) -> str:
        return DRILL_MARK if self.drill else ""

    def ticket(self, number: int = 0, seal: str = "", detail: str = "") -> str:
        return str(Ticket(self.desk.pack.code, self.drill.id if self.drill else "", number, seal, detail))

    def key(self, name: str) -> str:
        """The key of a post. It includes the channel, so a new channel gets its own posts."""
        return f"{self.desk.pack.code}/{self.settings.channel}/{name}"

    def has_posted(self, name: str) -> bool:
        return self.desk.store.posts.get(self.key(name)) is not None

    def posted_under(self, name: str) -> list[str]:
        """The names of the posts that go on from this name after a slash, oldest first."""
        return [post.key.removeprefix(self.key("")) for post in self.desk.store.posts.under(self.key(name))]

    def logged(self, kinds: Sequence[Happening], start: datetime, end: datetime = NEVER) -> list[Entry]:
        return self.desk.store.log.between(self.desk.pack.code, start, end, kinds)

    def banner(self) -> list[Json]:
        if self.drill:
            return small(f"{DRILL_MARK}これは訓練です。実際の情報ではありません。")
        return small(NOT_A_DRILL) if self.drilling else []

    def marked(self, message: Message) -> Message:
        """Everything shown passes through here, so that nothing of a drill goes unmarked."""
        mark = "" if message.summary.startswith(DRILL_MARK) else self.mark
        return replace(message, summary=mark + message.summary, blocks=[*self.banner(), *message.blocks])
