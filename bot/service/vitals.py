"""Whether the bot is doing its job, for /healthz, /metrics and the heartbeat."""

import json
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from bot.domain.readings.health import Sight, SourceHealth
from bot.service.logs import scrubbed
from bot.slack.workspace import Health


@dataclass(frozen=True, slots=True)
class Vitals:
    time: datetime
    stalls: tuple[str, ...]
    """What has stopped, perhaps with no way to say so in Slack. Any of them silences the heartbeat."""
    slack: Health
    sources: tuple[SourceHealth, ...]
    unsent: int
    unsent_seconds: float
    undecided: int
    orders: int

    def as_json(self) -> str:
        sources = {source.name: source.sight for source in self.sources}
        state = {
            "ok": not self.stalls,
            "stalls": self.stalls,
            "socket": self.slack.socket,
            "sources": sources,
            "last_slack_error": scrubbed(self.slack.last_error),
        }
        return json.dumps(state, ensure_ascii=False)

    def as_metrics(self) -> str:
        fresh = {f'{{source="{s.name}"}}': float(s.sight is Sight.FRESH) for s in self.sources}
        ages = {
            f'{{source="{s.name}"}}': (self.time - s.newest).total_seconds() for s in self.sources if s.newest
        }
        return "".join(
            (
                *_gauge(
                    "healthy", "1 unless polling, judging or sending has stalled.", {"": not self.stalls}
                ),
                *_gauge(
                    "socket_up", "1 while buttons and commands can reach the bot.", {"": self.slack.socket}
                ),
                *_gauge("source_fresh", "1 while the source's content is fresh.", fresh),
                *_gauge("source_age_seconds", "Age of the source's newest content.", ages),
                *_gauge("outbox_waiting", "Log entries not yet shown in Slack.", {"": self.unsent}),
                *_gauge("outbox_age_seconds", "Age of the oldest of them.", {"": self.unsent_seconds}),
                *_gauge("proposals_pending", "Proposals that await a decision.", {"": self.undecided}),
                *_gauge("orders_in_force", "Orders in force.", {"": self.orders}),
                *_counter("slack_failures", "Posts and edits that failed.", self.slack.failures),
                *_counter(
                    "plain_posts", "Messages that had to go out as plain text.", self.slack.plain_posts
                ),
                *_counter("connections", "Sockets opened.", self.slack.connections),
            )
        )


def _gauge(name: str, meaning: str, values: dict[str, float]) -> Iterator[str]:
    yield f"# HELP hinan_{name} {meaning}\n# TYPE hinan_{name} gauge\n"
    yield from (f"hinan_{name}{labels} {value:g}\n" for labels, value in values.items())


def _counter(name: str, meaning: str, value: int) -> Iterator[str]:
    yield f"# HELP hinan_{name}_total {meaning}\n# TYPE hinan_{name}_total counter\n"
    yield f"hinan_{name}_total {value}\n"
